* boxwise-model/1: the fixed-order optimum of threshold
* The objective is the expected cost.
* b0 is box 'air'
* b1 is box 'train'
* b2 is box 'bus'
* s0 is scenario 'early'
* s1 is scenario '=late'
* s2 is scenario 'Z\xfcrich, night'
* s3 is scenario 'strike'
* s4 is scenario 'fog'
NAME          boxwise FREE
ROWS
 N cost
 E filled_t0
 E once_b0
 E filled_t1
 E once_b1
 E filled_t2
 E once_b2
 L there_s0_t0_b0
 L there_s0_t0_b1
 L there_s0_t0_b2
 E act_s0_t0
 L there_s0_t1_b0
 L there_s0_t1_b1
 L there_s0_t1_b2
 E act_s0_t1
 L gone_s0_t1
 L there_s0_t2_b0
 E act_s0_t2
 L gone_s0_t2
 E act_s0_t3
 L gone_s0_t3
 L there_s1_t0_b0
 L there_s1_t0_b1
 L there_s1_t0_b2
 E act_s1_t0
 L there_s1_t1_b0
 L there_s1_t1_b1
 L there_s1_t1_b2
 E act_s1_t1
 L gone_s1_t1
 L there_s1_t2_b1
 E act_s1_t2
 L gone_s1_t2
 E act_s1_t3
 L gone_s1_t3
 L there_s2_t0_b0
 L there_s2_t0_b1
 L there_s2_t0_b2
 E act_s2_t0
 L there_s2_t1_b0
 L there_s2_t1_b1
 L there_s2_t1_b2
 E act_s2_t1
 L gone_s2_t1
 L there_s2_t2_b2
 E act_s2_t2
 L gone_s2_t2
 E act_s2_t3
 L gone_s2_t3
 L there_s3_t0_b0
 L there_s3_t0_b1
 L there_s3_t0_b2
 E act_s3_t0
 L there_s3_t1_b0
 L there_s3_t1_b1
 L there_s3_t1_b2
 E act_s3_t1
 L gone_s3_t1
 L there_s3_t2_b0
 E act_s3_t2
 L gone_s3_t2
 E act_s3_t3
 L gone_s3_t3
 L there_s4_t0_b0
 L there_s4_t0_b1
 L there_s4_t0_b2
 E act_s4_t0
 L there_s4_t1_b0
 L there_s4_t1_b1
 L there_s4_t1_b2
 E act_s4_t1
 L gone_s4_t1
 L there_s4_t2_b1
 E act_s4_t2
 L gone_s4_t2
 E act_s4_t3
 L gone_s4_t3
 E so_far_t1_b0
 E so_far_t1_b1
 E so_far_t1_b2
 E so_far_t2_b0
 E so_far_t2_b1
 E so_far_t2_b2
 L alike_s0_s1_t0
 L alike_s0_s1_t1
 L alike_s0_s2_t0
 L alike_s0_s2_t1
 L alike_s0_s3_t0
 L alike_s0_s3_t1
 L alike_s0_s4_t0
 L alike_s0_s4_t1
 L alike_s1_s0_t0
 L alike_s1_s0_t1
 L alike_s1_s2_t0
 L alike_s1_s2_t1
 L alike_s1_s2_t2
 L alike_s1_s3_t0
 L alike_s1_s3_t1
 L alike_s1_s4_t0
 L alike_s1_s4_t1
 L alike_s2_s0_t0
 L alike_s2_s0_t1
 L alike_s2_s1_t0
 L alike_s2_s1_t1
 L alike_s2_s1_t2
 L alike_s2_s3_t0
 L alike_s2_s3_t1
 L alike_s2_s4_t0
 L alike_s2_s4_t1
 L alike_s3_s0_t0
 L alike_s3_s0_t1
 L alike_s3_s1_t0
 L alike_s3_s1_t1
 L alike_s3_s2_t0
 L alike_s3_s2_t1
 L alike_s3_s4_t0
 L alike_s3_s4_t1
 L alike_s4_s0_t0
 L alike_s4_s0_t1
 L alike_s4_s1_t0
 L alike_s4_s1_t1
 L alike_s4_s2_t0
 L alike_s4_s2_t1
 L alike_s4_s3_t0
 L alike_s4_s3_t1
COLUMNS
 marker 'MARKER' 'INTORG'
 place_t0_b0 cost 0
 place_t0_b0 filled_t0 1
 place_t0_b0 once_b0 1
 place_t0_b0 there_s0_t0_b0 -1
 place_t0_b0 there_s1_t0_b0 -1
 place_t0_b0 there_s2_t0_b0 -1
 place_t0_b0 there_s3_t0_b0 -1
 place_t0_b0 there_s4_t0_b0 -1
 place_t0_b0 so_far_t1_b0 -1
 place_t0_b1 cost 0
 place_t0_b1 filled_t0 1
 place_t0_b1 once_b1 1
 place_t0_b1 there_s0_t0_b1 -1
 place_t0_b1 there_s1_t0_b1 -1
 place_t0_b1 there_s2_t0_b1 -1
 place_t0_b1 there_s3_t0_b1 -1
 place_t0_b1 there_s4_t0_b1 -1
 place_t0_b1 so_far_t1_b1 -1
 place_t0_b2 cost 0
 place_t0_b2 filled_t0 1
 place_t0_b2 once_b2 1
 place_t0_b2 there_s0_t0_b2 -1
 place_t0_b2 there_s1_t0_b2 -1
 place_t0_b2 there_s2_t0_b2 -1
 place_t0_b2 there_s3_t0_b2 -1
 place_t0_b2 there_s4_t0_b2 -1
 place_t0_b2 so_far_t1_b2 -1
 place_t1_b0 cost 0
 place_t1_b0 once_b0 1
 place_t1_b0 filled_t1 1
 place_t1_b0 there_s0_t1_b0 -1
 place_t1_b0 there_s1_t1_b0 -1
 place_t1_b0 there_s2_t1_b0 -1
 place_t1_b0 there_s3_t1_b0 -1
 place_t1_b0 there_s4_t1_b0 -1
 place_t1_b0 so_far_t2_b0 -1
 place_t1_b1 cost 0
 place_t1_b1 filled_t1 1
 place_t1_b1 once_b1 1
 place_t1_b1 there_s0_t1_b1 -1
 place_t1_b1 there_s1_t1_b1 -1
 place_t1_b1 there_s2_t1_b1 -1
 place_t1_b1 there_s3_t1_b1 -1
 place_t1_b1 there_s4_t1_b1 -1
 place_t1_b1 so_far_t2_b1 -1
 place_t1_b2 cost 0
 place_t1_b2 filled_t1 1
 place_t1_b2 once_b2 1
 place_t1_b2 there_s0_t1_b2 -1
 place_t1_b2 there_s1_t1_b2 -1
 place_t1_b2 there_s2_t1_b2 -1
 place_t1_b2 there_s3_t1_b2 -1
 place_t1_b2 there_s4_t1_b2 -1
 place_t1_b2 so_far_t2_b2 -1
 place_t2_b0 cost 0
 place_t2_b0 once_b0 1
 place_t2_b0 filled_t2 1
 place_t2_b0 there_s0_t2_b0 -1
 place_t2_b0 there_s3_t2_b0 -1
 place_t2_b1 cost 0
 place_t2_b1 once_b1 1
 place_t2_b1 filled_t2 1
 place_t2_b1 there_s1_t2_b1 -1
 place_t2_b1 there_s4_t2_b1 -1
 place_t2_b2 cost 0
 place_t2_b2 filled_t2 1
 place_t2_b2 once_b2 1
 place_t2_b2 there_s2_t2_b2 -1
 quit_s0_t0 cost 0
 quit_s0_t0 act_s0_t0 1
 quit_s0_t0 act_s0_t1 -1
 quit_s0_t0 gone_s0_t1 1
 quit_s0_t0 alike_s0_s1_t0 1
 quit_s0_t0 alike_s0_s2_t0 1
 quit_s0_t0 alike_s0_s3_t0 1
 quit_s0_t0 alike_s0_s4_t0 1
 quit_s0_t0 alike_s1_s0_t0 -1
 quit_s0_t0 alike_s2_s0_t0 -1
 quit_s0_t0 alike_s3_s0_t0 -1
 quit_s0_t0 alike_s4_s0_t0 -1
 quit_s0_t1 cost 0
 quit_s0_t1 act_s0_t1 1
 quit_s0_t1 gone_s0_t1 -1
 quit_s0_t1 act_s0_t2 -1
 quit_s0_t1 gone_s0_t2 1
 quit_s0_t1 alike_s0_s1_t1 1
 quit_s0_t1 alike_s0_s2_t1 1
 quit_s0_t1 alike_s0_s3_t1 1
 quit_s0_t1 alike_s0_s4_t1 1
 quit_s0_t1 alike_s1_s0_t1 -1
 quit_s0_t1 alike_s2_s0_t1 -1
 quit_s0_t1 alike_s3_s0_t1 -1
 quit_s0_t1 alike_s4_s0_t1 -1
 quit_s0_t2 cost 0
 quit_s0_t2 act_s0_t2 1
 quit_s0_t2 gone_s0_t2 -1
 quit_s0_t2 act_s0_t3 -1
 quit_s0_t2 gone_s0_t3 1
 quit_s0_t3 cost 3.5625
 quit_s0_t3 act_s0_t3 1
 quit_s0_t3 gone_s0_t3 -1
 quit_s1_t0 cost 0
 quit_s1_t0 act_s1_t0 1
 quit_s1_t0 act_s1_t1 -1
 quit_s1_t0 gone_s1_t1 1
 quit_s1_t0 alike_s0_s1_t0 -1
 quit_s1_t0 alike_s1_s0_t0 1
 quit_s1_t0 alike_s1_s2_t0 1
 quit_s1_t0 alike_s1_s3_t0 1
 quit_s1_t0 alike_s1_s4_t0 1
 quit_s1_t0 alike_s2_s1_t0 -1
 quit_s1_t0 alike_s3_s1_t0 -1
 quit_s1_t0 alike_s4_s1_t0 -1
 quit_s1_t1 cost 0
 quit_s1_t1 act_s1_t1 1
 quit_s1_t1 gone_s1_t1 -1
 quit_s1_t1 act_s1_t2 -1
 quit_s1_t1 gone_s1_t2 1
 quit_s1_t1 alike_s0_s1_t1 -1
 quit_s1_t1 alike_s1_s0_t1 1
 quit_s1_t1 alike_s1_s2_t1 1
 quit_s1_t1 alike_s1_s3_t1 1
 quit_s1_t1 alike_s1_s4_t1 1
 quit_s1_t1 alike_s2_s1_t1 -1
 quit_s1_t1 alike_s3_s1_t1 -1
 quit_s1_t1 alike_s4_s1_t1 -1
 quit_s1_t2 cost 0
 quit_s1_t2 act_s1_t2 1
 quit_s1_t2 gone_s1_t2 -1
 quit_s1_t2 act_s1_t3 -1
 quit_s1_t2 gone_s1_t3 1
 quit_s1_t2 alike_s1_s2_t2 1
 quit_s1_t2 alike_s2_s1_t2 -1
 quit_s1_t3 cost 1.1875
 quit_s1_t3 act_s1_t3 1
 quit_s1_t3 gone_s1_t3 -1
 quit_s2_t0 cost 0
 quit_s2_t0 act_s2_t0 1
 quit_s2_t0 act_s2_t1 -1
 quit_s2_t0 gone_s2_t1 1
 quit_s2_t0 alike_s0_s2_t0 -1
 quit_s2_t0 alike_s1_s2_t0 -1
 quit_s2_t0 alike_s2_s0_t0 1
 quit_s2_t0 alike_s2_s1_t0 1
 quit_s2_t0 alike_s2_s3_t0 1
 quit_s2_t0 alike_s2_s4_t0 1
 quit_s2_t0 alike_s3_s2_t0 -1
 quit_s2_t0 alike_s4_s2_t0 -1
 quit_s2_t1 cost 0
 quit_s2_t1 act_s2_t1 1
 quit_s2_t1 gone_s2_t1 -1
 quit_s2_t1 act_s2_t2 -1
 quit_s2_t1 gone_s2_t2 1
 quit_s2_t1 alike_s0_s2_t1 -1
 quit_s2_t1 alike_s1_s2_t1 -1
 quit_s2_t1 alike_s2_s0_t1 1
 quit_s2_t1 alike_s2_s1_t1 1
 quit_s2_t1 alike_s2_s3_t1 1
 quit_s2_t1 alike_s2_s4_t1 1
 quit_s2_t1 alike_s3_s2_t1 -1
 quit_s2_t1 alike_s4_s2_t1 -1
 quit_s2_t2 cost 0
 quit_s2_t2 act_s2_t2 1
 quit_s2_t2 gone_s2_t2 -1
 quit_s2_t2 act_s2_t3 -1
 quit_s2_t2 gone_s2_t3 1
 quit_s2_t2 alike_s1_s2_t2 -1
 quit_s2_t2 alike_s2_s1_t2 1
 quit_s2_t3 cost 2.375
 quit_s2_t3 act_s2_t3 1
 quit_s2_t3 gone_s2_t3 -1
 quit_s3_t0 cost 0
 quit_s3_t0 act_s3_t0 1
 quit_s3_t0 act_s3_t1 -1
 quit_s3_t0 gone_s3_t1 1
 quit_s3_t0 alike_s0_s3_t0 -1
 quit_s3_t0 alike_s1_s3_t0 -1
 quit_s3_t0 alike_s2_s3_t0 -1
 quit_s3_t0 alike_s3_s0_t0 1
 quit_s3_t0 alike_s3_s1_t0 1
 quit_s3_t0 alike_s3_s2_t0 1
 quit_s3_t0 alike_s3_s4_t0 1
 quit_s3_t0 alike_s4_s3_t0 -1
 quit_s3_t1 cost 0
 quit_s3_t1 act_s3_t1 1
 quit_s3_t1 gone_s3_t1 -1
 quit_s3_t1 act_s3_t2 -1
 quit_s3_t1 gone_s3_t2 1
 quit_s3_t1 alike_s0_s3_t1 -1
 quit_s3_t1 alike_s1_s3_t1 -1
 quit_s3_t1 alike_s2_s3_t1 -1
 quit_s3_t1 alike_s3_s0_t1 1
 quit_s3_t1 alike_s3_s1_t1 1
 quit_s3_t1 alike_s3_s2_t1 1
 quit_s3_t1 alike_s3_s4_t1 1
 quit_s3_t1 alike_s4_s3_t1 -1
 quit_s3_t2 cost 0
 quit_s3_t2 act_s3_t2 1
 quit_s3_t2 gone_s3_t2 -1
 quit_s3_t2 act_s3_t3 -1
 quit_s3_t2 gone_s3_t3 1
 quit_s3_t3 cost 1.1875
 quit_s3_t3 act_s3_t3 1
 quit_s3_t3 gone_s3_t3 -1
 quit_s4_t0 cost 0
 quit_s4_t0 act_s4_t0 1
 quit_s4_t0 act_s4_t1 -1
 quit_s4_t0 gone_s4_t1 1
 quit_s4_t0 alike_s0_s4_t0 -1
 quit_s4_t0 alike_s1_s4_t0 -1
 quit_s4_t0 alike_s2_s4_t0 -1
 quit_s4_t0 alike_s3_s4_t0 -1
 quit_s4_t0 alike_s4_s0_t0 1
 quit_s4_t0 alike_s4_s1_t0 1
 quit_s4_t0 alike_s4_s2_t0 1
 quit_s4_t0 alike_s4_s3_t0 1
 quit_s4_t1 cost 0
 quit_s4_t1 act_s4_t1 1
 quit_s4_t1 gone_s4_t1 -1
 quit_s4_t1 act_s4_t2 -1
 quit_s4_t1 gone_s4_t2 1
 quit_s4_t1 alike_s0_s4_t1 -1
 quit_s4_t1 alike_s1_s4_t1 -1
 quit_s4_t1 alike_s2_s4_t1 -1
 quit_s4_t1 alike_s3_s4_t1 -1
 quit_s4_t1 alike_s4_s0_t1 1
 quit_s4_t1 alike_s4_s1_t1 1
 quit_s4_t1 alike_s4_s2_t1 1
 quit_s4_t1 alike_s4_s3_t1 1
 quit_s4_t2 cost 0
 quit_s4_t2 act_s4_t2 1
 quit_s4_t2 gone_s4_t2 -1
 quit_s4_t2 act_s4_t3 -1
 quit_s4_t2 gone_s4_t3 1
 quit_s4_t3 cost 1.1875
 quit_s4_t3 act_s4_t3 1
 quit_s4_t3 gone_s4_t3 -1
 marker 'MARKER' 'INTEND'
 pay_s0_t0_b0 cost 0.375
 pay_s0_t0_b0 there_s0_t0_b0 1
 pay_s0_t0_b0 act_s0_t0 1
 pay_s0_t0_b1 cost 0.9375
 pay_s0_t0_b1 there_s0_t0_b1 1
 pay_s0_t0_b1 act_s0_t0 1
 pay_s0_t0_b1 act_s0_t1 -1
 pay_s0_t0_b2 cost 0.75
 pay_s0_t0_b2 there_s0_t0_b2 1
 pay_s0_t0_b2 act_s0_t0 1
 pay_s0_t0_b2 act_s0_t1 -1
 pay_s0_t1_b0 cost 0.375
 pay_s0_t1_b0 there_s0_t1_b0 1
 pay_s0_t1_b0 act_s0_t1 1
 pay_s0_t1_b1 cost 0.9375
 pay_s0_t1_b1 there_s0_t1_b1 1
 pay_s0_t1_b1 act_s0_t1 1
 pay_s0_t1_b1 act_s0_t2 -1
 pay_s0_t1_b2 cost 0.75
 pay_s0_t1_b2 there_s0_t1_b2 1
 pay_s0_t1_b2 act_s0_t1 1
 pay_s0_t1_b2 act_s0_t2 -1
 pay_s0_t2_b0 cost 0.375
 pay_s0_t2_b0 there_s0_t2_b0 1
 pay_s0_t2_b0 act_s0_t2 1
 pay_s1_t0_b0 cost 0.125
 pay_s1_t0_b0 there_s1_t0_b0 1
 pay_s1_t0_b0 act_s1_t0 1
 pay_s1_t0_b0 act_s1_t1 -1
 pay_s1_t0_b1 cost 0.3125
 pay_s1_t0_b1 there_s1_t0_b1 1
 pay_s1_t0_b1 act_s1_t0 1
 pay_s1_t0_b2 cost 0.25
 pay_s1_t0_b2 there_s1_t0_b2 1
 pay_s1_t0_b2 act_s1_t0 1
 pay_s1_t0_b2 act_s1_t1 -1
 pay_s1_t1_b0 cost 0.125
 pay_s1_t1_b0 there_s1_t1_b0 1
 pay_s1_t1_b0 act_s1_t1 1
 pay_s1_t1_b0 act_s1_t2 -1
 pay_s1_t1_b1 cost 0.3125
 pay_s1_t1_b1 there_s1_t1_b1 1
 pay_s1_t1_b1 act_s1_t1 1
 pay_s1_t1_b2 cost 0.25
 pay_s1_t1_b2 there_s1_t1_b2 1
 pay_s1_t1_b2 act_s1_t1 1
 pay_s1_t1_b2 act_s1_t2 -1
 pay_s1_t2_b1 cost 0.3125
 pay_s1_t2_b1 there_s1_t2_b1 1
 pay_s1_t2_b1 act_s1_t2 1
 pay_s2_t0_b0 cost 0.25
 pay_s2_t0_b0 there_s2_t0_b0 1
 pay_s2_t0_b0 act_s2_t0 1
 pay_s2_t0_b0 act_s2_t1 -1
 pay_s2_t0_b1 cost 0.625
 pay_s2_t0_b1 there_s2_t0_b1 1
 pay_s2_t0_b1 act_s2_t0 1
 pay_s2_t0_b1 act_s2_t1 -1
 pay_s2_t0_b2 cost 0.5
 pay_s2_t0_b2 there_s2_t0_b2 1
 pay_s2_t0_b2 act_s2_t0 1
 pay_s2_t1_b0 cost 0.25
 pay_s2_t1_b0 there_s2_t1_b0 1
 pay_s2_t1_b0 act_s2_t1 1
 pay_s2_t1_b0 act_s2_t2 -1
 pay_s2_t1_b1 cost 0.625
 pay_s2_t1_b1 there_s2_t1_b1 1
 pay_s2_t1_b1 act_s2_t1 1
 pay_s2_t1_b1 act_s2_t2 -1
 pay_s2_t1_b2 cost 0.5
 pay_s2_t1_b2 there_s2_t1_b2 1
 pay_s2_t1_b2 act_s2_t1 1
 pay_s2_t2_b2 cost 0.5
 pay_s2_t2_b2 there_s2_t2_b2 1
 pay_s2_t2_b2 act_s2_t2 1
 pay_s3_t0_b0 cost 0.125
 pay_s3_t0_b0 there_s3_t0_b0 1
 pay_s3_t0_b0 act_s3_t0 1
 pay_s3_t0_b1 cost 0.3125
 pay_s3_t0_b1 there_s3_t0_b1 1
 pay_s3_t0_b1 act_s3_t0 1
 pay_s3_t0_b1 act_s3_t1 -1
 pay_s3_t0_b2 cost 0.25
 pay_s3_t0_b2 there_s3_t0_b2 1
 pay_s3_t0_b2 act_s3_t0 1
 pay_s3_t0_b2 act_s3_t1 -1
 pay_s3_t1_b0 cost 0.125
 pay_s3_t1_b0 there_s3_t1_b0 1
 pay_s3_t1_b0 act_s3_t1 1
 pay_s3_t1_b1 cost 0.3125
 pay_s3_t1_b1 there_s3_t1_b1 1
 pay_s3_t1_b1 act_s3_t1 1
 pay_s3_t1_b1 act_s3_t2 -1
 pay_s3_t1_b2 cost 0.25
 pay_s3_t1_b2 there_s3_t1_b2 1
 pay_s3_t1_b2 act_s3_t1 1
 pay_s3_t1_b2 act_s3_t2 -1
 pay_s3_t2_b0 cost 0.125
 pay_s3_t2_b0 there_s3_t2_b0 1
 pay_s3_t2_b0 act_s3_t2 1
 pay_s4_t0_b0 cost 0.125
 pay_s4_t0_b0 there_s4_t0_b0 1
 pay_s4_t0_b0 act_s4_t0 1
 pay_s4_t0_b0 act_s4_t1 -1
 pay_s4_t0_b1 cost 0.3125
 pay_s4_t0_b1 there_s4_t0_b1 1
 pay_s4_t0_b1 act_s4_t0 1
 pay_s4_t0_b2 cost 0.25
 pay_s4_t0_b2 there_s4_t0_b2 1
 pay_s4_t0_b2 act_s4_t0 1
 pay_s4_t0_b2 act_s4_t1 -1
 pay_s4_t1_b0 cost 0.125
 pay_s4_t1_b0 there_s4_t1_b0 1
 pay_s4_t1_b0 act_s4_t1 1
 pay_s4_t1_b0 act_s4_t2 -1
 pay_s4_t1_b1 cost 0.3125
 pay_s4_t1_b1 there_s4_t1_b1 1
 pay_s4_t1_b1 act_s4_t1 1
 pay_s4_t1_b2 cost 0.25
 pay_s4_t1_b2 there_s4_t1_b2 1
 pay_s4_t1_b2 act_s4_t1 1
 pay_s4_t1_b2 act_s4_t2 -1
 pay_s4_t2_b1 cost 0.3125
 pay_s4_t2_b1 there_s4_t2_b1 1
 pay_s4_t2_b1 act_s4_t2 1
 before_t1_b0 cost 0
 before_t1_b0 so_far_t1_b0 1
 before_t1_b0 so_far_t2_b0 -1
 before_t1_b0 alike_s1_s0_t1 -1
 before_t1_b0 alike_s1_s3_t1 -1
 before_t1_b0 alike_s1_s4_t1 -1
 before_t1_b0 alike_s2_s0_t1 -1
 before_t1_b0 alike_s2_s3_t1 -1
 before_t1_b0 alike_s2_s4_t1 -1
 before_t1_b0 alike_s4_s0_t1 -1
 before_t1_b0 alike_s4_s1_t1 -1
 before_t1_b0 alike_s4_s2_t1 -1
 before_t1_b0 alike_s4_s3_t1 -1
 before_t1_b1 cost 0
 before_t1_b1 so_far_t1_b1 1
 before_t1_b1 so_far_t2_b1 -1
 before_t1_b1 alike_s0_s1_t1 -1
 before_t1_b1 alike_s0_s2_t1 -1
 before_t1_b1 alike_s0_s3_t1 -1
 before_t1_b1 alike_s0_s4_t1 -1
 before_t1_b1 alike_s2_s0_t1 -1
 before_t1_b1 alike_s2_s1_t1 -1
 before_t1_b1 alike_s2_s3_t1 -1
 before_t1_b1 alike_s2_s4_t1 -1
 before_t1_b1 alike_s3_s0_t1 -1
 before_t1_b1 alike_s3_s1_t1 -1
 before_t1_b1 alike_s3_s2_t1 -1
 before_t1_b1 alike_s3_s4_t1 -1
 before_t1_b2 cost 0
 before_t1_b2 so_far_t1_b2 1
 before_t1_b2 so_far_t2_b2 -1
 before_t1_b2 alike_s0_s1_t1 -1
 before_t1_b2 alike_s0_s2_t1 -1
 before_t1_b2 alike_s0_s3_t1 -1
 before_t1_b2 alike_s0_s4_t1 -1
 before_t1_b2 alike_s1_s0_t1 -1
 before_t1_b2 alike_s1_s2_t1 -1
 before_t1_b2 alike_s1_s3_t1 -1
 before_t1_b2 alike_s1_s4_t1 -1
 before_t1_b2 alike_s3_s0_t1 -1
 before_t1_b2 alike_s3_s1_t1 -1
 before_t1_b2 alike_s3_s2_t1 -1
 before_t1_b2 alike_s3_s4_t1 -1
 before_t1_b2 alike_s4_s0_t1 -1
 before_t1_b2 alike_s4_s1_t1 -1
 before_t1_b2 alike_s4_s2_t1 -1
 before_t1_b2 alike_s4_s3_t1 -1
 before_t2_b0 cost 0
 before_t2_b0 so_far_t2_b0 1
 before_t2_b1 cost 0
 before_t2_b1 so_far_t2_b1 1
 before_t2_b1 alike_s2_s1_t2 -1
 before_t2_b2 cost 0
 before_t2_b2 so_far_t2_b2 1
 before_t2_b2 alike_s1_s2_t2 -1
RHS
 side filled_t0 1
 side once_b0 1
 side filled_t1 1
 side once_b1 1
 side filled_t2 1
 side once_b2 1
 side act_s0_t0 1
 side act_s1_t0 1
 side act_s2_t0 1
 side act_s3_t0 1
 side act_s4_t0 1
BOUNDS
 UP bound place_t0_b0 1
 UP bound place_t0_b1 1
 UP bound place_t0_b2 1
 UP bound place_t1_b0 1
 UP bound place_t1_b1 1
 UP bound place_t1_b2 1
 UP bound place_t2_b0 1
 UP bound place_t2_b1 1
 UP bound place_t2_b2 1
 UP bound pay_s0_t0_b0 1
 UP bound pay_s0_t0_b1 1
 UP bound pay_s0_t0_b2 1
 UP bound quit_s0_t0 1
 UP bound pay_s0_t1_b0 1
 UP bound pay_s0_t1_b1 1
 UP bound pay_s0_t1_b2 1
 UP bound quit_s0_t1 1
 UP bound pay_s0_t2_b0 1
 UP bound quit_s0_t2 1
 UP bound quit_s0_t3 1
 UP bound pay_s1_t0_b0 1
 UP bound pay_s1_t0_b1 1
 UP bound pay_s1_t0_b2 1
 UP bound quit_s1_t0 1
 UP bound pay_s1_t1_b0 1
 UP bound pay_s1_t1_b1 1
 UP bound pay_s1_t1_b2 1
 UP bound quit_s1_t1 1
 UP bound pay_s1_t2_b1 1
 UP bound quit_s1_t2 1
 UP bound quit_s1_t3 1
 UP bound pay_s2_t0_b0 1
 UP bound pay_s2_t0_b1 1
 UP bound pay_s2_t0_b2 1
 UP bound quit_s2_t0 1
 UP bound pay_s2_t1_b0 1
 UP bound pay_s2_t1_b1 1
 UP bound pay_s2_t1_b2 1
 UP bound quit_s2_t1 1
 UP bound pay_s2_t2_b2 1
 UP bound quit_s2_t2 1
 UP bound quit_s2_t3 1
 UP bound pay_s3_t0_b0 1
 UP bound pay_s3_t0_b1 1
 UP bound pay_s3_t0_b2 1
 UP bound quit_s3_t0 1
 UP bound pay_s3_t1_b0 1
 UP bound pay_s3_t1_b1 1
 UP bound pay_s3_t1_b2 1
 UP bound quit_s3_t1 1
 UP bound pay_s3_t2_b0 1
 UP bound quit_s3_t2 1
 UP bound quit_s3_t3 1
 UP bound pay_s4_t0_b0 1
 UP bound pay_s4_t0_b1 1
 UP bound pay_s4_t0_b2 1
 UP bound quit_s4_t0 1
 UP bound pay_s4_t1_b0 1
 UP bound pay_s4_t1_b1 1
 UP bound pay_s4_t1_b2 1
 UP bound quit_s4_t1 1
 UP bound pay_s4_t2_b1 1
 UP bound quit_s4_t2 1
 UP bound quit_s4_t3 1
 UP bound before_t1_b0 1
 UP bound before_t1_b1 1
 UP bound before_t1_b2 1
 UP bound before_t2_b0 1
 UP bound before_t2_b1 1
 UP bound before_t2_b2 1
ENDATA
