\ boxwise-model/1: the fully adaptive optimum of pandora
\ The objective is the expected cost.
\ b0 is box 'air'
\ b1 is box 'train'
\ b2 is box 'bus'
\ s0 is scenario 'early'
\ s1 is scenario '=late'
\ s2 is scenario 'Z\xfcrich, night'
\ s3 is scenario 'strike'
\ s4 is scenario 'fog'
Minimize
 cost: + 1 first_b0 + 2.5625 first_b1 + 2.0833333333333335 first_b2 + 0.375 act_s0_t1_b0 + 0.9375 act_s0_t1_b1
   + 0.75 act_s0_t1_b2 + 0.375 act_s0_t2_b0 + 0.9375 act_s0_t2_b1 + 0.75 act_s0_t2_b2 + 0.125 act_s1_t1_b0
   + 0.375 act_s1_t1_b1 + 0.25 act_s1_t1_b2 + 0.125 act_s1_t2_b0 + 0.375 act_s1_t2_b1 + 0.25 act_s1_t2_b2
   + 0.25 act_s2_t1_b0 + 0.625 act_s2_t1_b1 + 0.5833333333333334 act_s2_t1_b2 + 0.25 act_s2_t2_b0
   + 0.625 act_s2_t2_b1 + 0.5833333333333334 act_s2_t2_b2 + 0.125 act_s3_t1_b0 + 0.3125 act_s3_t1_b1
   + 0.25 act_s3_t1_b2 + 0.125 act_s3_t2_b0 + 0.3125 act_s3_t2_b1 + 0.25 act_s3_t2_b2 + 0.125 act_s4_t1_b0
   + 0.3125 act_s4_t1_b1 + 0.25 act_s4_t1_b2 + 0.125 act_s4_t2_b0 + 0.3125 act_s4_t2_b1 + 0.25 act_s4_t2_b2
   + 4.65 take_s0_b1 + 4.5 take_s0_b2 + 3.125 take_s1_b0 + 6.25 take_s2_b0 + 6.5 take_s2_b1 + 0.9 take_s3_b0
   + 3.75 take_s3_b2 + 1.125 take_s4_b1 + 1.375 take_s4_b2
Subject To
 start: + first_b0 + first_b1 + first_b2 = 1
 walk_s0_t1: + act_s0_t1_b0 + act_s0_t1_b1 + act_s0_t1_b2 + act_s0_t1_stop - first_b1 - first_b2 = 0
 walk_s0_t2: + act_s0_t2_b0 + act_s0_t2_b1 + act_s0_t2_b2 + act_s0_t2_stop - act_s0_t1_b1 - act_s0_t1_b2 = 0
 walk_s0_t3: + act_s0_t3_stop - act_s0_t2_b1 - act_s0_t2_b2 = 0
 once_s0_b1: + first_b1 + act_s0_t1_b1 + act_s0_t2_b1 <= 1
 seen_s0_b1: + take_s0_b1 - first_b1 - act_s0_t1_b1 - act_s0_t2_b1 <= 0
 once_s0_b2: + first_b2 + act_s0_t1_b2 + act_s0_t2_b2 <= 1
 seen_s0_b2: + take_s0_b2 - first_b2 - act_s0_t1_b2 - act_s0_t2_b2 <= 0
 pay_s0: + take_s0_b1 + take_s0_b2 - act_s0_t1_stop - act_s0_t2_stop - act_s0_t3_stop = 0
 walk_s1_t1: + act_s1_t1_b0 + act_s1_t1_b1 + act_s1_t1_b2 + act_s1_t1_stop - first_b0 - first_b2 = 0
 walk_s1_t2: + act_s1_t2_b0 + act_s1_t2_b1 + act_s1_t2_b2 + act_s1_t2_stop - act_s1_t1_b0 - act_s1_t1_b2 = 0
 walk_s1_t3: + act_s1_t3_stop - act_s1_t2_b0 - act_s1_t2_b2 = 0
 once_s1_b0: + first_b0 + act_s1_t1_b0 + act_s1_t2_b0 <= 1
 seen_s1_b0: + take_s1_b0 - first_b0 - act_s1_t1_b0 - act_s1_t2_b0 <= 0
 once_s1_b2: + first_b2 + act_s1_t1_b2 + act_s1_t2_b2 <= 1
 pay_s1: + take_s1_b0 - act_s1_t1_stop - act_s1_t2_stop - act_s1_t3_stop = 0
 walk_s2_t1: + act_s2_t1_b0 + act_s2_t1_b1 + act_s2_t1_b2 + act_s2_t1_stop - first_b0 - first_b1 = 0
 walk_s2_t2: + act_s2_t2_b0 + act_s2_t2_b1 + act_s2_t2_b2 + act_s2_t2_stop - act_s2_t1_b0 - act_s2_t1_b1 = 0
 walk_s2_t3: + act_s2_t3_stop - act_s2_t2_b0 - act_s2_t2_b1 = 0
 once_s2_b0: + first_b0 + act_s2_t1_b0 + act_s2_t2_b0 <= 1
 seen_s2_b0: + take_s2_b0 - first_b0 - act_s2_t1_b0 - act_s2_t2_b0 <= 0
 once_s2_b1: + first_b1 + act_s2_t1_b1 + act_s2_t2_b1 <= 1
 seen_s2_b1: + take_s2_b1 - first_b1 - act_s2_t1_b1 - act_s2_t2_b1 <= 0
 pay_s2: + take_s2_b0 + take_s2_b1 - act_s2_t1_stop - act_s2_t2_stop - act_s2_t3_stop = 0
 walk_s3_t1: + act_s3_t1_b0 + act_s3_t1_b1 + act_s3_t1_b2 + act_s3_t1_stop - first_b0 - first_b1 - first_b2
   = 0
 walk_s3_t2: + act_s3_t2_b0 + act_s3_t2_b1 + act_s3_t2_b2 + act_s3_t2_stop - act_s3_t1_b0 - act_s3_t1_b1
   - act_s3_t1_b2 = 0
 walk_s3_t3: + act_s3_t3_stop - act_s3_t2_b0 - act_s3_t2_b1 - act_s3_t2_b2 = 0
 once_s3_b0: + first_b0 + act_s3_t1_b0 + act_s3_t2_b0 <= 1
 seen_s3_b0: + take_s3_b0 - first_b0 - act_s3_t1_b0 - act_s3_t2_b0 <= 0
 once_s3_b1: + first_b1 + act_s3_t1_b1 + act_s3_t2_b1 <= 1
 once_s3_b2: + first_b2 + act_s3_t1_b2 + act_s3_t2_b2 <= 1
 seen_s3_b2: + take_s3_b2 - first_b2 - act_s3_t1_b2 - act_s3_t2_b2 <= 0
 pay_s3: + take_s3_b0 + take_s3_b2 - act_s3_t1_stop - act_s3_t2_stop - act_s3_t3_stop = 0
 walk_s4_t1: + act_s4_t1_b0 + act_s4_t1_b1 + act_s4_t1_b2 + act_s4_t1_stop - first_b0 - first_b1 - first_b2
   = 0
 walk_s4_t2: + act_s4_t2_b0 + act_s4_t2_b1 + act_s4_t2_b2 + act_s4_t2_stop - act_s4_t1_b0 - act_s4_t1_b1
   - act_s4_t1_b2 = 0
 walk_s4_t3: + act_s4_t3_stop - act_s4_t2_b0 - act_s4_t2_b1 - act_s4_t2_b2 = 0
 once_s4_b0: + first_b0 + act_s4_t1_b0 + act_s4_t2_b0 <= 1
 once_s4_b1: + first_b1 + act_s4_t1_b1 + act_s4_t2_b1 <= 1
 seen_s4_b1: + take_s4_b1 - first_b1 - act_s4_t1_b1 - act_s4_t2_b1 <= 0
 once_s4_b2: + first_b2 + act_s4_t1_b2 + act_s4_t2_b2 <= 1
 seen_s4_b2: + take_s4_b2 - first_b2 - act_s4_t1_b2 - act_s4_t2_b2 <= 0
 pay_s4: + take_s4_b1 + take_s4_b2 - act_s4_t1_stop - act_s4_t2_stop - act_s4_t3_stop = 0
 one_s1_s2_t1_b1: + both_s1_s2_t1_b1 - act_s1_t1_b1 <= 0
 other_s1_s2_t1_b1: + both_s1_s2_t1_b1 - act_s2_t1_b1 <= 0
 one_s1_s2_t1_b2: + both_s1_s2_t1_b2 - act_s1_t1_b2 <= 0
 other_s1_s2_t1_b2: + both_s1_s2_t1_b2 - act_s2_t1_b2 <= 0
 one_s1_s2_t1_stop: + both_s1_s2_t1_stop - act_s1_t1_stop <= 0
 other_s1_s2_t1_stop: + both_s1_s2_t1_stop - act_s2_t1_stop <= 0
 alike_s1_s2_t1: + both_s1_s2_t1_b1 + both_s1_s2_t1_b2 + both_s1_s2_t1_stop - first_b0 = 0
Bounds
 0 <= first_b0 <= 1
 0 <= first_b1 <= 1
 0 <= first_b2 <= 1
 0 <= act_s0_t1_b0 <= 1
 0 <= act_s0_t1_b1 <= 1
 0 <= act_s0_t1_b2 <= 1
 0 <= act_s0_t1_stop <= 1
 0 <= act_s0_t2_b0 <= 1
 0 <= act_s0_t2_b1 <= 1
 0 <= act_s0_t2_b2 <= 1
 0 <= act_s0_t2_stop <= 1
 0 <= act_s0_t3_stop <= 1
 0 <= act_s1_t1_b0 <= 1
 0 <= act_s1_t1_b1 <= 1
 0 <= act_s1_t1_b2 <= 1
 0 <= act_s1_t1_stop <= 1
 0 <= act_s1_t2_b0 <= 1
 0 <= act_s1_t2_b1 <= 1
 0 <= act_s1_t2_b2 <= 1
 0 <= act_s1_t2_stop <= 1
 0 <= act_s1_t3_stop <= 1
 0 <= act_s2_t1_b0 <= 1
 0 <= act_s2_t1_b1 <= 1
 0 <= act_s2_t1_b2 <= 1
 0 <= act_s2_t1_stop <= 1
 0 <= act_s2_t2_b0 <= 1
 0 <= act_s2_t2_b1 <= 1
 0 <= act_s2_t2_b2 <= 1
 0 <= act_s2_t2_stop <= 1
 0 <= act_s2_t3_stop <= 1
 0 <= act_s3_t1_b0 <= 1
 0 <= act_s3_t1_b1 <= 1
 0 <= act_s3_t1_b2 <= 1
 0 <= act_s3_t1_stop <= 1
 0 <= act_s3_t2_b0 <= 1
 0 <= act_s3_t2_b1 <= 1
 0 <= act_s3_t2_b2 <= 1
 0 <= act_s3_t2_stop <= 1
 0 <= act_s3_t3_stop <= 1
 0 <= act_s4_t1_b0 <= 1
 0 <= act_s4_t1_b1 <= 1
 0 <= act_s4_t1_b2 <= 1
 0 <= act_s4_t1_stop <= 1
 0 <= act_s4_t2_b0 <= 1
 0 <= act_s4_t2_b1 <= 1
 0 <= act_s4_t2_b2 <= 1
 0 <= act_s4_t2_stop <= 1
 0 <= act_s4_t3_stop <= 1
 0 <= take_s0_b1 <= 1
 0 <= take_s0_b2 <= 1
 0 <= take_s1_b0 <= 1
 0 <= take_s2_b0 <= 1
 0 <= take_s2_b1 <= 1
 0 <= take_s3_b0 <= 1
 0 <= take_s3_b2 <= 1
 0 <= take_s4_b1 <= 1
 0 <= take_s4_b2 <= 1
 0 <= both_s1_s2_t1_b1 <= 1
 0 <= both_s1_s2_t1_b2 <= 1
 0 <= both_s1_s2_t1_stop <= 1
General
 first_b0 first_b1 first_b2 act_s0_t1_b0 act_s0_t1_b1 act_s0_t1_b2 act_s0_t1_stop act_s0_t2_b0 act_s0_t2_b1
   act_s0_t2_b2 act_s0_t2_stop act_s0_t3_stop act_s1_t1_b0 act_s1_t1_b1 act_s1_t1_b2 act_s1_t1_stop
   act_s1_t2_b0 act_s1_t2_b1 act_s1_t2_b2 act_s1_t2_stop act_s1_t3_stop act_s2_t1_b0 act_s2_t1_b1 act_s2_t1_b2
   act_s2_t1_stop act_s2_t2_b0 act_s2_t2_b1 act_s2_t2_b2 act_s2_t2_stop act_s2_t3_stop act_s3_t1_b0
   act_s3_t1_b1 act_s3_t1_b2 act_s3_t1_stop act_s3_t2_b0 act_s3_t2_b1 act_s3_t2_b2 act_s3_t2_stop
   act_s3_t3_stop act_s4_t1_b0 act_s4_t1_b1 act_s4_t1_b2 act_s4_t1_stop act_s4_t2_b0 act_s4_t2_b1 act_s4_t2_b2
   act_s4_t2_stop act_s4_t3_stop
End
