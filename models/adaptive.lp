\ boxwise-model/1: the fully adaptive optimum of threshold
\ The objective is the expected cost.
\ b0 is box 'left'
\ b1 is box 'right'
\ s0 is scenario 'calm'
\ s1 is scenario 'storm'
\ s2 is scenario 'drought'
Minimize
 cost: + 1 first_b0 + 2 first_b1 + 10 first_stop + 0.6 act_s0_t1_b0 + 1.2 act_s0_t1_b1 + 6 act_s0_t1_stop
   + 6 act_s0_t2_stop + 0.2 act_s1_t1_b0 + 0.4 act_s1_t1_b1 + 2 act_s1_t1_stop + 2 act_s1_t2_stop
   + 0.2 act_s2_t1_b0 + 0.4 act_s2_t1_b1 + 2 act_s2_t1_stop + 2 act_s2_t2_stop
Subject To
 start: + first_b0 + first_b1 + first_stop = 1
 walk_s0_t1: + act_s0_t1_b0 + act_s0_t1_b1 + act_s0_t1_stop - first_b1 = 0
 walk_s0_t2: + act_s0_t2_stop - act_s0_t1_b1 = 0
 once_s0_b1: + first_b1 + act_s0_t1_b1 <= 1
 walk_s1_t1: + act_s1_t1_b0 + act_s1_t1_b1 + act_s1_t1_stop - first_b0 = 0
 walk_s1_t2: + act_s1_t2_stop - act_s1_t1_b0 = 0
 once_s1_b0: + first_b0 + act_s1_t1_b0 <= 1
 walk_s2_t1: + act_s2_t1_b0 + act_s2_t1_b1 + act_s2_t1_stop - first_b0 - first_b1 = 0
 walk_s2_t2: + act_s2_t2_stop - act_s2_t1_b0 - act_s2_t1_b1 = 0
 once_s2_b0: + first_b0 + act_s2_t1_b0 <= 1
 once_s2_b1: + first_b1 + act_s2_t1_b1 <= 1
 one_s0_s2_t1_b0: + both_s0_s2_t1_b0 - act_s0_t1_b0 <= 0
 other_s0_s2_t1_b0: + both_s0_s2_t1_b0 - act_s2_t1_b0 <= 0
 one_s0_s2_t1_stop: + both_s0_s2_t1_stop - act_s0_t1_stop <= 0
 other_s0_s2_t1_stop: + both_s0_s2_t1_stop - act_s2_t1_stop <= 0
 alike_s0_s2_t1: + both_s0_s2_t1_b0 + both_s0_s2_t1_stop - first_b1 = 0
Bounds
 0 <= first_b0 <= 1
 0 <= first_b1 <= 1
 0 <= first_stop <= 1
 0 <= act_s0_t1_b0 <= 1
 0 <= act_s0_t1_b1 <= 1
 0 <= act_s0_t1_stop <= 1
 0 <= act_s0_t2_stop <= 1
 0 <= act_s1_t1_b0 <= 1
 0 <= act_s1_t1_b1 <= 1
 0 <= act_s1_t1_stop <= 1
 0 <= act_s1_t2_stop <= 1
 0 <= act_s2_t1_b0 <= 1
 0 <= act_s2_t1_b1 <= 1
 0 <= act_s2_t1_stop <= 1
 0 <= act_s2_t2_stop <= 1
 0 <= both_s0_s2_t1_b0 <= 1
 0 <= both_s0_s2_t1_stop <= 1
General
 first_b0 first_b1 first_stop act_s0_t1_b0 act_s0_t1_b1 act_s0_t1_stop act_s0_t2_stop act_s1_t1_b0
   act_s1_t1_b1 act_s1_t1_stop act_s1_t2_stop act_s2_t1_b0 act_s2_t1_b1 act_s2_t1_stop act_s2_t2_stop
End
