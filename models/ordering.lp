\ boxwise-model/1: the fixed-order optimum of threshold
\ The objective is the expected cost.
\ b0 is box 'left'
\ b1 is box 'right'
\ s0 is scenario 'calm'
\ s1 is scenario 'storm'
\ s2 is scenario 'drought'
Minimize
 cost: + 0.6 pay_s0_t0_b0 + 1.2 pay_s0_t0_b1 + 0.6 pay_s0_t1_b0 + 6 quit_s0_t2 + 0.2 pay_s1_t0_b0
   + 0.4 pay_s1_t0_b1 + 0.4 pay_s1_t1_b1 + 2 quit_s1_t2 + 0.2 pay_s2_t0_b0 + 0.4 pay_s2_t0_b1
   + 0.2 pay_s2_t1_b0 + 0.4 pay_s2_t1_b1 + 2 quit_s2_t2
Subject To
 filled_t0: + place_t0_b0 + place_t0_b1 = 1
 once_b0: + place_t0_b0 + place_t1_b0 = 1
 filled_t1: + place_t1_b0 + place_t1_b1 = 1
 once_b1: + place_t0_b1 + place_t1_b1 = 1
 there_s0_t0_b0: + pay_s0_t0_b0 - place_t0_b0 <= 0
 there_s0_t0_b1: + pay_s0_t0_b1 - place_t0_b1 <= 0
 act_s0_t0: + pay_s0_t0_b0 + pay_s0_t0_b1 + quit_s0_t0 = 1
 there_s0_t1_b0: + pay_s0_t1_b0 - place_t1_b0 <= 0
 act_s0_t1: + pay_s0_t1_b0 + quit_s0_t1 - pay_s0_t0_b1 - quit_s0_t0 = 0
 gone_s0_t1: + quit_s0_t0 - quit_s0_t1 <= 0
 act_s0_t2: + quit_s0_t2 - quit_s0_t1 = 0
 gone_s0_t2: + quit_s0_t1 - quit_s0_t2 <= 0
 there_s1_t0_b0: + pay_s1_t0_b0 - place_t0_b0 <= 0
 there_s1_t0_b1: + pay_s1_t0_b1 - place_t0_b1 <= 0
 act_s1_t0: + pay_s1_t0_b0 + pay_s1_t0_b1 + quit_s1_t0 = 1
 there_s1_t1_b1: + pay_s1_t1_b1 - place_t1_b1 <= 0
 act_s1_t1: + pay_s1_t1_b1 + quit_s1_t1 - pay_s1_t0_b0 - quit_s1_t0 = 0
 gone_s1_t1: + quit_s1_t0 - quit_s1_t1 <= 0
 act_s1_t2: + quit_s1_t2 - quit_s1_t1 = 0
 gone_s1_t2: + quit_s1_t1 - quit_s1_t2 <= 0
 there_s2_t0_b0: + pay_s2_t0_b0 - place_t0_b0 <= 0
 there_s2_t0_b1: + pay_s2_t0_b1 - place_t0_b1 <= 0
 act_s2_t0: + pay_s2_t0_b0 + pay_s2_t0_b1 + quit_s2_t0 = 1
 there_s2_t1_b0: + pay_s2_t1_b0 - place_t1_b0 <= 0
 there_s2_t1_b1: + pay_s2_t1_b1 - place_t1_b1 <= 0
 act_s2_t1: + pay_s2_t1_b0 + pay_s2_t1_b1 + quit_s2_t1 - pay_s2_t0_b0 - pay_s2_t0_b1 - quit_s2_t0 = 0
 gone_s2_t1: + quit_s2_t0 - quit_s2_t1 <= 0
 act_s2_t2: + quit_s2_t2 - pay_s2_t1_b0 - pay_s2_t1_b1 - quit_s2_t1 = 0
 gone_s2_t2: + quit_s2_t1 - quit_s2_t2 <= 0
 so_far_t1_b0: + before_t1_b0 - place_t0_b0 = 0
 so_far_t1_b1: + before_t1_b1 - place_t0_b1 = 0
 alike_s0_s1_t0: + quit_s0_t0 - quit_s1_t0 <= 0
 alike_s0_s1_t1: + quit_s0_t1 - quit_s1_t1 - before_t1_b1 <= 0
 alike_s0_s2_t0: + quit_s0_t0 - quit_s2_t0 <= 0
 alike_s0_s2_t1: + quit_s0_t1 - quit_s2_t1 <= 0
 alike_s1_s0_t0: + quit_s1_t0 - quit_s0_t0 <= 0
 alike_s1_s0_t1: + quit_s1_t1 - quit_s0_t1 - before_t1_b0 <= 0
 alike_s1_s2_t0: + quit_s1_t0 - quit_s2_t0 <= 0
 alike_s1_s2_t1: + quit_s1_t1 - quit_s2_t1 - before_t1_b0 <= 0
 alike_s2_s0_t0: + quit_s2_t0 - quit_s0_t0 <= 0
 alike_s2_s0_t1: + quit_s2_t1 - quit_s0_t1 - before_t1_b0 <= 0
 alike_s2_s1_t0: + quit_s2_t0 - quit_s1_t0 <= 0
Bounds
 0 <= place_t0_b0 <= 1
 0 <= place_t0_b1 <= 1
 0 <= place_t1_b0 <= 1
 0 <= place_t1_b1 <= 1
 0 <= pay_s0_t0_b0 <= 1
 0 <= pay_s0_t0_b1 <= 1
 0 <= quit_s0_t0 <= 1
 0 <= pay_s0_t1_b0 <= 1
 0 <= quit_s0_t1 <= 1
 0 <= quit_s0_t2 <= 1
 0 <= pay_s1_t0_b0 <= 1
 0 <= pay_s1_t0_b1 <= 1
 0 <= quit_s1_t0 <= 1
 0 <= pay_s1_t1_b1 <= 1
 0 <= quit_s1_t1 <= 1
 0 <= quit_s1_t2 <= 1
 0 <= pay_s2_t0_b0 <= 1
 0 <= pay_s2_t0_b1 <= 1
 0 <= quit_s2_t0 <= 1
 0 <= pay_s2_t1_b0 <= 1
 0 <= pay_s2_t1_b1 <= 1
 0 <= quit_s2_t1 <= 1
 0 <= quit_s2_t2 <= 1
 0 <= before_t1_b0 <= 1
 0 <= before_t1_b1 <= 1
General
 place_t0_b0 place_t0_b1 place_t1_b0 place_t1_b1 quit_s0_t0 quit_s0_t1 quit_s0_t2 quit_s1_t0 quit_s1_t1
   quit_s1_t2 quit_s2_t0 quit_s2_t1 quit_s2_t2
End
