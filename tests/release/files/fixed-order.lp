\ boxwise-model/1: the fixed-order optimum of cover
\ The objective is the expected cost.
\ b0 is box 'a'
\ b1 is box 'b'
\ b2 is box 'c'
\ b3 is box 'd'
\ s0 is scenario 's0'
\ s1 is scenario 's1'
\ s2 is scenario 's2'
\ s3 is scenario 's3'
\ s4 is scenario 's4'
Minimize
 cost: + 0.375 pay_s0_t0_b0 + 0.75 pay_s0_t0_b1 + 0.375 pay_s0_t0_b2 + 1.125 pay_s0_t0_b3 + 0.375 pay_s0_t1_b0
   + 0.75 pay_s0_t1_b1 + 0.375 pay_s0_t1_b2 + 1.125 pay_s0_t1_b3 + 0.375 pay_s0_t2_b0 + 1.125 pay_s0_t2_b3
   + 0.125 pay_s1_t0_b0 + 0.25 pay_s1_t0_b1 + 0.375 pay_s1_t0_b3 + 0.125 pay_s1_t1_b0 + 0.25 pay_s1_t1_b1
   + 0.375 pay_s1_t1_b3 + 0.125 pay_s1_t2_b0 + 0.25 pay_s1_t2_b1 + 0.375 pay_s1_t2_b3 + 0.25 pay_s1_t3_b1
   + 0.25 pay_s2_t0_b0 + 0.5 pay_s2_t0_b1 + 0.25 pay_s2_t0_b2 + 0.75 pay_s2_t0_b3 + 0.25 pay_s2_t1_b0
   + 0.5 pay_s2_t1_b1 + 0.25 pay_s2_t1_b2 + 0.75 pay_s2_t1_b3 + 0.25 pay_s2_t2_b0 + 0.5 pay_s2_t2_b1
   + 0.25 pay_s2_t2_b2 + 0.75 pay_s2_t2_b3 + 0.25 pay_s2_t3_b2 + 0.125 pay_s3_t0_b0 + 0.25 pay_s3_t0_b1
   + 0.375 pay_s3_t0_b3 + 0.125 pay_s3_t1_b0 + 0.25 pay_s3_t1_b1 + 0.375 pay_s3_t1_b3 + 0.125 pay_s3_t2_b0
   + 0.25 pay_s3_t2_b1 + 0.375 pay_s3_t2_b3 + 0.375 pay_s3_t3_b3 + 0.125 pay_s4_t0_b0 + 0.25 pay_s4_t0_b1
   + 0.375 pay_s4_t0_b3 + 0.125 pay_s4_t1_b0 + 0.25 pay_s4_t1_b1 + 0.375 pay_s4_t1_b3 + 0.125 pay_s4_t2_b0
   + 0.25 pay_s4_t2_b1 + 0.375 pay_s4_t2_b3 + 0.25 pay_s4_t3_b1
Subject To
 filled_t0: + place_t0_b0 + place_t0_b1 + place_t0_b2 + place_t0_b3 = 1
 once_b0: + place_t0_b0 + place_t1_b0 + place_t2_b0 + place_t3_b0 = 1
 filled_t1: + place_t1_b0 + place_t1_b1 + place_t1_b2 + place_t1_b3 = 1
 once_b1: + place_t0_b1 + place_t1_b1 + place_t2_b1 + place_t3_b1 = 1
 filled_t2: + place_t2_b0 + place_t2_b1 + place_t2_b2 + place_t2_b3 = 1
 once_b2: + place_t0_b2 + place_t1_b2 + place_t2_b2 + place_t3_b2 = 1
 filled_t3: + place_t3_b0 + place_t3_b1 + place_t3_b2 + place_t3_b3 = 1
 once_b3: + place_t0_b3 + place_t1_b3 + place_t2_b3 + place_t3_b3 = 1
 there_s0_t0_b0: + pay_s0_t0_b0 - place_t0_b0 <= 0
 there_s0_t0_b1: + pay_s0_t0_b1 - place_t0_b1 <= 0
 there_s0_t0_b2: + pay_s0_t0_b2 - place_t0_b2 <= 0
 there_s0_t0_b3: + pay_s0_t0_b3 - place_t0_b3 <= 0
 act_s0_t0: + pay_s0_t0_b0 + pay_s0_t0_b1 + pay_s0_t0_b2 + pay_s0_t0_b3 = 1
 there_s0_t1_b0: + pay_s0_t1_b0 - place_t1_b0 <= 0
 there_s0_t1_b1: + pay_s0_t1_b1 - place_t1_b1 <= 0
 there_s0_t1_b2: + pay_s0_t1_b2 - place_t1_b2 <= 0
 there_s0_t1_b3: + pay_s0_t1_b3 - place_t1_b3 <= 0
 act_s0_t1: + pay_s0_t1_b0 + pay_s0_t1_b1 + pay_s0_t1_b2 + pay_s0_t1_b3 - pay_s0_t0_b1 - pay_s0_t0_b2 = 0
 there_s0_t2_b0: + pay_s0_t2_b0 - place_t2_b0 <= 0
 there_s0_t2_b3: + pay_s0_t2_b3 - place_t2_b3 <= 0
 act_s0_t2: + pay_s0_t2_b0 + pay_s0_t2_b3 - pay_s0_t1_b1 - pay_s0_t1_b2 = 0
 there_s1_t0_b0: + pay_s1_t0_b0 - place_t0_b0 - place_t0_b2 <= 0
 there_s1_t0_b1: + pay_s1_t0_b1 - place_t0_b1 <= 0
 there_s1_t0_b3: + pay_s1_t0_b3 - place_t0_b3 <= 0
 act_s1_t0: + pay_s1_t0_b0 + pay_s1_t0_b1 + pay_s1_t0_b3 = 1
 there_s1_t1_b0: + pay_s1_t1_b0 - place_t1_b0 - place_t1_b2 <= 0
 there_s1_t1_b1: + pay_s1_t1_b1 - place_t1_b1 <= 0
 there_s1_t1_b3: + pay_s1_t1_b3 - place_t1_b3 <= 0
 act_s1_t1: + pay_s1_t1_b0 + pay_s1_t1_b1 + pay_s1_t1_b3 - pay_s1_t0_b0 - pay_s1_t0_b3 = 0
 there_s1_t2_b0: + pay_s1_t2_b0 - place_t2_b0 - place_t2_b2 <= 0
 there_s1_t2_b1: + pay_s1_t2_b1 - place_t2_b1 <= 0
 there_s1_t2_b3: + pay_s1_t2_b3 - place_t2_b3 <= 0
 act_s1_t2: + pay_s1_t2_b0 + pay_s1_t2_b1 + pay_s1_t2_b3 - pay_s1_t1_b0 - pay_s1_t1_b3 = 0
 there_s1_t3_b1: + pay_s1_t3_b1 - place_t3_b1 <= 0
 act_s1_t3: + pay_s1_t3_b1 - pay_s1_t2_b0 - pay_s1_t2_b3 = 0
 there_s2_t0_b0: + pay_s2_t0_b0 - place_t0_b0 <= 0
 there_s2_t0_b1: + pay_s2_t0_b1 - place_t0_b1 <= 0
 there_s2_t0_b2: + pay_s2_t0_b2 - place_t0_b2 <= 0
 there_s2_t0_b3: + pay_s2_t0_b3 - place_t0_b3 <= 0
 act_s2_t0: + pay_s2_t0_b0 + pay_s2_t0_b1 + pay_s2_t0_b2 + pay_s2_t0_b3 = 1
 there_s2_t1_b0: + pay_s2_t1_b0 - place_t1_b0 <= 0
 there_s2_t1_b1: + pay_s2_t1_b1 - place_t1_b1 <= 0
 there_s2_t1_b2: + pay_s2_t1_b2 - place_t1_b2 <= 0
 there_s2_t1_b3: + pay_s2_t1_b3 - place_t1_b3 <= 0
 act_s2_t1: + pay_s2_t1_b0 + pay_s2_t1_b1 + pay_s2_t1_b2 + pay_s2_t1_b3 - pay_s2_t0_b0 - pay_s2_t0_b1
   - pay_s2_t0_b3 = 0
 there_s2_t2_b0: + pay_s2_t2_b0 - place_t2_b0 <= 0
 there_s2_t2_b1: + pay_s2_t2_b1 - place_t2_b1 <= 0
 there_s2_t2_b2: + pay_s2_t2_b2 - place_t2_b2 <= 0
 there_s2_t2_b3: + pay_s2_t2_b3 - place_t2_b3 <= 0
 act_s2_t2: + pay_s2_t2_b0 + pay_s2_t2_b1 + pay_s2_t2_b2 + pay_s2_t2_b3 - pay_s2_t1_b0 - pay_s2_t1_b1
   - pay_s2_t1_b3 = 0
 there_s2_t3_b2: + pay_s2_t3_b2 - place_t3_b2 <= 0
 act_s2_t3: + pay_s2_t3_b2 - pay_s2_t2_b0 - pay_s2_t2_b1 - pay_s2_t2_b3 = 0
 there_s3_t0_b0: + pay_s3_t0_b0 - place_t0_b0 - place_t0_b2 <= 0
 there_s3_t0_b1: + pay_s3_t0_b1 - place_t0_b1 <= 0
 there_s3_t0_b3: + pay_s3_t0_b3 - place_t0_b3 <= 0
 act_s3_t0: + pay_s3_t0_b0 + pay_s3_t0_b1 + pay_s3_t0_b3 = 1
 there_s3_t1_b0: + pay_s3_t1_b0 - place_t1_b0 - place_t1_b2 <= 0
 there_s3_t1_b1: + pay_s3_t1_b1 - place_t1_b1 <= 0
 there_s3_t1_b3: + pay_s3_t1_b3 - place_t1_b3 <= 0
 act_s3_t1: + pay_s3_t1_b0 + pay_s3_t1_b1 + pay_s3_t1_b3 - pay_s3_t0_b0 - pay_s3_t0_b1 = 0
 there_s3_t2_b0: + pay_s3_t2_b0 - place_t2_b0 - place_t2_b2 <= 0
 there_s3_t2_b1: + pay_s3_t2_b1 - place_t2_b1 <= 0
 there_s3_t2_b3: + pay_s3_t2_b3 - place_t2_b3 <= 0
 act_s3_t2: + pay_s3_t2_b0 + pay_s3_t2_b1 + pay_s3_t2_b3 - pay_s3_t1_b0 - pay_s3_t1_b1 = 0
 there_s3_t3_b3: + pay_s3_t3_b3 - place_t3_b3 <= 0
 act_s3_t3: + pay_s3_t3_b3 - pay_s3_t2_b0 - pay_s3_t2_b1 = 0
 there_s4_t0_b0: + pay_s4_t0_b0 - place_t0_b0 - place_t0_b2 <= 0
 there_s4_t0_b1: + pay_s4_t0_b1 - place_t0_b1 <= 0
 there_s4_t0_b3: + pay_s4_t0_b3 - place_t0_b3 <= 0
 act_s4_t0: + pay_s4_t0_b0 + pay_s4_t0_b1 + pay_s4_t0_b3 = 1
 there_s4_t1_b0: + pay_s4_t1_b0 - place_t1_b0 - place_t1_b2 <= 0
 there_s4_t1_b1: + pay_s4_t1_b1 - place_t1_b1 <= 0
 there_s4_t1_b3: + pay_s4_t1_b3 - place_t1_b3 <= 0
 act_s4_t1: + pay_s4_t1_b0 + pay_s4_t1_b1 + pay_s4_t1_b3 - pay_s4_t0_b0 - pay_s4_t0_b3 = 0
 there_s4_t2_b0: + pay_s4_t2_b0 - place_t2_b0 - place_t2_b2 <= 0
 there_s4_t2_b1: + pay_s4_t2_b1 - place_t2_b1 <= 0
 there_s4_t2_b3: + pay_s4_t2_b3 - place_t2_b3 <= 0
 act_s4_t2: + pay_s4_t2_b0 + pay_s4_t2_b1 + pay_s4_t2_b3 - pay_s4_t1_b0 - pay_s4_t1_b3 = 0
 there_s4_t3_b1: + pay_s4_t3_b1 - place_t3_b1 <= 0
 act_s4_t3: + pay_s4_t3_b1 - pay_s4_t2_b0 - pay_s4_t2_b3 = 0
Bounds
 0 <= place_t0_b0 <= 1
 0 <= place_t0_b1 <= 1
 0 <= place_t0_b2 <= 1
 0 <= place_t0_b3 <= 1
 0 <= place_t1_b0 <= 1
 0 <= place_t1_b1 <= 1
 0 <= place_t1_b2 <= 1
 0 <= place_t1_b3 <= 1
 0 <= place_t2_b0 <= 1
 0 <= place_t2_b1 <= 1
 0 <= place_t2_b2 <= 1
 0 <= place_t2_b3 <= 1
 0 <= place_t3_b0 <= 1
 0 <= place_t3_b1 <= 1
 0 <= place_t3_b2 <= 1
 0 <= place_t3_b3 <= 1
 0 <= pay_s0_t0_b0 <= 1
 0 <= pay_s0_t0_b1 <= 1
 0 <= pay_s0_t0_b2 <= 1
 0 <= pay_s0_t0_b3 <= 1
 0 <= pay_s0_t1_b0 <= 1
 0 <= pay_s0_t1_b1 <= 1
 0 <= pay_s0_t1_b2 <= 1
 0 <= pay_s0_t1_b3 <= 1
 0 <= pay_s0_t2_b0 <= 1
 0 <= pay_s0_t2_b3 <= 1
 0 <= pay_s1_t0_b0 <= 1
 0 <= pay_s1_t0_b1 <= 1
 0 <= pay_s1_t0_b3 <= 1
 0 <= pay_s1_t1_b0 <= 1
 0 <= pay_s1_t1_b1 <= 1
 0 <= pay_s1_t1_b3 <= 1
 0 <= pay_s1_t2_b0 <= 1
 0 <= pay_s1_t2_b1 <= 1
 0 <= pay_s1_t2_b3 <= 1
 0 <= pay_s1_t3_b1 <= 1
 0 <= pay_s2_t0_b0 <= 1
 0 <= pay_s2_t0_b1 <= 1
 0 <= pay_s2_t0_b2 <= 1
 0 <= pay_s2_t0_b3 <= 1
 0 <= pay_s2_t1_b0 <= 1
 0 <= pay_s2_t1_b1 <= 1
 0 <= pay_s2_t1_b2 <= 1
 0 <= pay_s2_t1_b3 <= 1
 0 <= pay_s2_t2_b0 <= 1
 0 <= pay_s2_t2_b1 <= 1
 0 <= pay_s2_t2_b2 <= 1
 0 <= pay_s2_t2_b3 <= 1
 0 <= pay_s2_t3_b2 <= 1
 0 <= pay_s3_t0_b0 <= 1
 0 <= pay_s3_t0_b1 <= 1
 0 <= pay_s3_t0_b3 <= 1
 0 <= pay_s3_t1_b0 <= 1
 0 <= pay_s3_t1_b1 <= 1
 0 <= pay_s3_t1_b3 <= 1
 0 <= pay_s3_t2_b0 <= 1
 0 <= pay_s3_t2_b1 <= 1
 0 <= pay_s3_t2_b3 <= 1
 0 <= pay_s3_t3_b3 <= 1
 0 <= pay_s4_t0_b0 <= 1
 0 <= pay_s4_t0_b1 <= 1
 0 <= pay_s4_t0_b3 <= 1
 0 <= pay_s4_t1_b0 <= 1
 0 <= pay_s4_t1_b1 <= 1
 0 <= pay_s4_t1_b3 <= 1
 0 <= pay_s4_t2_b0 <= 1
 0 <= pay_s4_t2_b1 <= 1
 0 <= pay_s4_t2_b3 <= 1
 0 <= pay_s4_t3_b1 <= 1
General
 place_t0_b0 place_t0_b1 place_t0_b2 place_t0_b3 place_t1_b0 place_t1_b1 place_t1_b2 place_t1_b3 place_t2_b0
   place_t2_b1 place_t2_b2 place_t2_b3 place_t3_b0 place_t3_b1 place_t3_b2 place_t3_b3
End
