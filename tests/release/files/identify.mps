* boxwise-model/1: the fully adaptive optimum of identify
* The objective is the expected cost times 9
* b0 is box 'lamp'
* b1 is box 'fan'
* b2 is box 'beep'
* s0 is scenario 'fuse'
* s1 is scenario 'board'
* s2 is scenario 'disk'
* s3 is scenario 'memory'
* s4 is scenario 'cable'
NAME          boxwise FREE
ROWS
 N cost
 E start
 E walk_s0_t1
 E walk_s0_t2
 E walk_s0_t3
 L once_s0_b0
 L once_s0_b1
 L once_s0_b2
 E walk_s1_t1
 E walk_s1_t2
 E walk_s1_t3
 L once_s1_b0
 L once_s1_b1
 L once_s1_b2
 E walk_s2_t1
 E walk_s2_t2
 E walk_s2_t3
 L once_s2_b0
 L once_s2_b1
 L once_s2_b2
 E walk_s3_t1
 E walk_s3_t2
 E walk_s3_t3
 L once_s3_b0
 L once_s3_b1
 L once_s3_b2
 E walk_s4_t1
 E walk_s4_t2
 E walk_s4_t3
 L once_s4_b0
 L once_s4_b1
 L once_s4_b2
 L one_s0_s1_t1_b0
 L other_s0_s1_t1_b0
 L one_s0_s1_t1_b2
 L other_s0_s1_t1_b2
 E alike_s0_s1_t1
 L one_s0_s4_t1_b0
 L other_s0_s4_t1_b0
 L one_s0_s4_t1_b1
 L other_s0_s4_t1_b1
 L one_s0_s4_t1_b2
 L other_s0_s4_t1_b2
 E alike_s0_s4_t1
 L one_s0_s4_t2_b1
 L other_s0_s4_t2_b1
 E alike_s0_s4_t2
 L one_s1_s2_t1_b0
 L other_s1_s2_t1_b0
 L one_s1_s2_t1_b1
 L other_s1_s2_t1_b1
 L one_s1_s2_t1_b2
 L other_s1_s2_t1_b2
 E alike_s1_s2_t1
 L one_s1_s2_t2_b1
 L other_s1_s2_t2_b1
 E alike_s1_s2_t2
 L one_s1_s3_t1_b1
 L other_s1_s3_t1_b1
 L one_s1_s3_t1_b2
 L other_s1_s3_t1_b2
 E alike_s1_s3_t1
 L one_s2_s3_t1_b0
 L other_s2_s3_t1_b0
 L one_s2_s3_t1_b1
 L other_s2_s3_t1_b1
 L one_s2_s3_t1_b2
 L other_s2_s3_t1_b2
 E alike_s2_s3_t1
 L one_s2_s3_t2_b2
 L other_s2_s3_t2_b2
 E alike_s2_s3_t2
 L one_s2_s4_t1_b0
 L other_s2_s4_t1_b0
 L one_s2_s4_t1_b2
 L other_s2_s4_t1_b2
 E alike_s2_s4_t1
 L one_s3_s4_t1_b0
 L other_s3_s4_t1_b0
 L one_s3_s4_t1_b2
 L other_s3_s4_t1_b2
 E alike_s3_s4_t1
 L room_t1
 L room_t2
 L room_t3
COLUMNS
 marker 'MARKER' 'INTORG'
 first_b0 cost 9
 first_b0 start 1
 first_b0 walk_s0_t1 -1
 first_b0 once_s0_b0 1
 first_b0 walk_s1_t1 -1
 first_b0 once_s1_b0 1
 first_b0 walk_s2_t1 -1
 first_b0 once_s2_b0 1
 first_b0 walk_s3_t1 -1
 first_b0 once_s3_b0 1
 first_b0 walk_s4_t1 -1
 first_b0 once_s4_b0 1
 first_b0 alike_s0_s4_t1 -1
 first_b0 alike_s1_s2_t1 -1
 first_b0 alike_s1_s3_t1 -1
 first_b0 alike_s2_s3_t1 -1
 first_b0 room_t1 -3
 first_b1 cost 18
 first_b1 start 1
 first_b1 walk_s0_t1 -1
 first_b1 once_s0_b1 1
 first_b1 walk_s1_t1 -1
 first_b1 once_s1_b1 1
 first_b1 walk_s2_t1 -1
 first_b1 once_s2_b1 1
 first_b1 walk_s3_t1 -1
 first_b1 once_s3_b1 1
 first_b1 walk_s4_t1 -1
 first_b1 once_s4_b1 1
 first_b1 alike_s0_s1_t1 -1
 first_b1 alike_s2_s3_t1 -1
 first_b1 alike_s2_s4_t1 -1
 first_b1 alike_s3_s4_t1 -1
 first_b1 room_t1 -3
 first_b2 cost 27
 first_b2 start 1
 first_b2 walk_s0_t1 -1
 first_b2 once_s0_b2 1
 first_b2 walk_s1_t1 -1
 first_b2 once_s1_b2 1
 first_b2 walk_s2_t1 -1
 first_b2 once_s2_b2 1
 first_b2 walk_s3_t1 -1
 first_b2 once_s3_b2 1
 first_b2 walk_s4_t1 -1
 first_b2 once_s4_b2 1
 first_b2 alike_s0_s4_t1 -1
 first_b2 alike_s1_s2_t1 -1
 first_b2 room_t1 -3
 act_s0_t1_b0 cost 4
 act_s0_t1_b0 walk_s0_t1 1
 act_s0_t1_b0 walk_s0_t2 -1
 act_s0_t1_b0 once_s0_b0 1
 act_s0_t1_b0 one_s0_s1_t1_b0 -1
 act_s0_t1_b0 one_s0_s4_t1_b0 -1
 act_s0_t1_b1 cost 8
 act_s0_t1_b1 walk_s0_t1 1
 act_s0_t1_b1 walk_s0_t2 -1
 act_s0_t1_b1 once_s0_b1 1
 act_s0_t1_b1 one_s0_s4_t1_b1 -1
 act_s0_t1_b2 cost 12
 act_s0_t1_b2 walk_s0_t1 1
 act_s0_t1_b2 walk_s0_t2 -1
 act_s0_t1_b2 once_s0_b2 1
 act_s0_t1_b2 one_s0_s1_t1_b2 -1
 act_s0_t1_b2 one_s0_s4_t1_b2 -1
 act_s0_t1_stop cost 0
 act_s0_t1_stop walk_s0_t1 1
 act_s0_t1_stop room_t1 1
 act_s0_t2_b0 cost 4
 act_s0_t2_b0 walk_s0_t2 1
 act_s0_t2_b0 walk_s0_t3 -1
 act_s0_t2_b0 once_s0_b0 1
 act_s0_t2_b1 cost 8
 act_s0_t2_b1 walk_s0_t2 1
 act_s0_t2_b1 walk_s0_t3 -1
 act_s0_t2_b1 once_s0_b1 1
 act_s0_t2_b1 one_s0_s4_t2_b1 -1
 act_s0_t2_b2 cost 12
 act_s0_t2_b2 walk_s0_t2 1
 act_s0_t2_b2 walk_s0_t3 -1
 act_s0_t2_b2 once_s0_b2 1
 act_s0_t2_stop cost 0
 act_s0_t2_stop walk_s0_t2 1
 act_s0_t2_stop room_t2 1
 act_s0_t3_stop cost 0
 act_s0_t3_stop walk_s0_t3 1
 act_s0_t3_stop room_t3 1
 act_s1_t1_b0 cost 2
 act_s1_t1_b0 walk_s1_t1 1
 act_s1_t1_b0 walk_s1_t2 -1
 act_s1_t1_b0 once_s1_b0 1
 act_s1_t1_b0 other_s0_s1_t1_b0 -1
 act_s1_t1_b0 one_s1_s2_t1_b0 -1
 act_s1_t1_b1 cost 4
 act_s1_t1_b1 walk_s1_t1 1
 act_s1_t1_b1 walk_s1_t2 -1
 act_s1_t1_b1 once_s1_b1 1
 act_s1_t1_b1 one_s1_s2_t1_b1 -1
 act_s1_t1_b1 one_s1_s3_t1_b1 -1
 act_s1_t1_b2 cost 6
 act_s1_t1_b2 walk_s1_t1 1
 act_s1_t1_b2 walk_s1_t2 -1
 act_s1_t1_b2 once_s1_b2 1
 act_s1_t1_b2 other_s0_s1_t1_b2 -1
 act_s1_t1_b2 one_s1_s2_t1_b2 -1
 act_s1_t1_b2 one_s1_s3_t1_b2 -1
 act_s1_t1_stop cost 0
 act_s1_t1_stop walk_s1_t1 1
 act_s1_t1_stop room_t1 1
 act_s1_t2_b0 cost 2
 act_s1_t2_b0 walk_s1_t2 1
 act_s1_t2_b0 walk_s1_t3 -1
 act_s1_t2_b0 once_s1_b0 1
 act_s1_t2_b1 cost 4
 act_s1_t2_b1 walk_s1_t2 1
 act_s1_t2_b1 walk_s1_t3 -1
 act_s1_t2_b1 once_s1_b1 1
 act_s1_t2_b1 one_s1_s2_t2_b1 -1
 act_s1_t2_b2 cost 6
 act_s1_t2_b2 walk_s1_t2 1
 act_s1_t2_b2 walk_s1_t3 -1
 act_s1_t2_b2 once_s1_b2 1
 act_s1_t2_stop cost 0
 act_s1_t2_stop walk_s1_t2 1
 act_s1_t2_stop room_t2 1
 act_s1_t3_stop cost 0
 act_s1_t3_stop walk_s1_t3 1
 act_s1_t3_stop room_t3 1
 act_s2_t1_b0 cost 1
 act_s2_t1_b0 walk_s2_t1 1
 act_s2_t1_b0 walk_s2_t2 -1
 act_s2_t1_b0 once_s2_b0 1
 act_s2_t1_b0 other_s1_s2_t1_b0 -1
 act_s2_t1_b0 one_s2_s3_t1_b0 -1
 act_s2_t1_b0 one_s2_s4_t1_b0 -1
 act_s2_t1_b1 cost 2
 act_s2_t1_b1 walk_s2_t1 1
 act_s2_t1_b1 walk_s2_t2 -1
 act_s2_t1_b1 once_s2_b1 1
 act_s2_t1_b1 other_s1_s2_t1_b1 -1
 act_s2_t1_b1 one_s2_s3_t1_b1 -1
 act_s2_t1_b2 cost 3
 act_s2_t1_b2 walk_s2_t1 1
 act_s2_t1_b2 walk_s2_t2 -1
 act_s2_t1_b2 once_s2_b2 1
 act_s2_t1_b2 other_s1_s2_t1_b2 -1
 act_s2_t1_b2 one_s2_s3_t1_b2 -1
 act_s2_t1_b2 one_s2_s4_t1_b2 -1
 act_s2_t1_stop cost 0
 act_s2_t1_stop walk_s2_t1 1
 act_s2_t1_stop room_t1 1
 act_s2_t2_b0 cost 1
 act_s2_t2_b0 walk_s2_t2 1
 act_s2_t2_b0 walk_s2_t3 -1
 act_s2_t2_b0 once_s2_b0 1
 act_s2_t2_b1 cost 2
 act_s2_t2_b1 walk_s2_t2 1
 act_s2_t2_b1 walk_s2_t3 -1
 act_s2_t2_b1 once_s2_b1 1
 act_s2_t2_b1 other_s1_s2_t2_b1 -1
 act_s2_t2_b2 cost 3
 act_s2_t2_b2 walk_s2_t2 1
 act_s2_t2_b2 walk_s2_t3 -1
 act_s2_t2_b2 once_s2_b2 1
 act_s2_t2_b2 one_s2_s3_t2_b2 -1
 act_s2_t2_stop cost 0
 act_s2_t2_stop walk_s2_t2 1
 act_s2_t2_stop room_t2 1
 act_s2_t3_stop cost 0
 act_s2_t3_stop walk_s2_t3 1
 act_s2_t3_stop room_t3 1
 act_s3_t1_b0 cost 1
 act_s3_t1_b0 walk_s3_t1 1
 act_s3_t1_b0 walk_s3_t2 -1
 act_s3_t1_b0 once_s3_b0 1
 act_s3_t1_b0 other_s2_s3_t1_b0 -1
 act_s3_t1_b0 one_s3_s4_t1_b0 -1
 act_s3_t1_b1 cost 2
 act_s3_t1_b1 walk_s3_t1 1
 act_s3_t1_b1 walk_s3_t2 -1
 act_s3_t1_b1 once_s3_b1 1
 act_s3_t1_b1 other_s1_s3_t1_b1 -1
 act_s3_t1_b1 other_s2_s3_t1_b1 -1
 act_s3_t1_b2 cost 3
 act_s3_t1_b2 walk_s3_t1 1
 act_s3_t1_b2 walk_s3_t2 -1
 act_s3_t1_b2 once_s3_b2 1
 act_s3_t1_b2 other_s1_s3_t1_b2 -1
 act_s3_t1_b2 other_s2_s3_t1_b2 -1
 act_s3_t1_b2 one_s3_s4_t1_b2 -1
 act_s3_t1_stop cost 0
 act_s3_t1_stop walk_s3_t1 1
 act_s3_t1_stop room_t1 1
 act_s3_t2_b0 cost 1
 act_s3_t2_b0 walk_s3_t2 1
 act_s3_t2_b0 walk_s3_t3 -1
 act_s3_t2_b0 once_s3_b0 1
 act_s3_t2_b1 cost 2
 act_s3_t2_b1 walk_s3_t2 1
 act_s3_t2_b1 walk_s3_t3 -1
 act_s3_t2_b1 once_s3_b1 1
 act_s3_t2_b2 cost 3
 act_s3_t2_b2 walk_s3_t2 1
 act_s3_t2_b2 walk_s3_t3 -1
 act_s3_t2_b2 once_s3_b2 1
 act_s3_t2_b2 other_s2_s3_t2_b2 -1
 act_s3_t2_stop cost 0
 act_s3_t2_stop walk_s3_t2 1
 act_s3_t2_stop room_t2 1
 act_s3_t3_stop cost 0
 act_s3_t3_stop walk_s3_t3 1
 act_s3_t3_stop room_t3 1
 act_s4_t1_b0 cost 1
 act_s4_t1_b0 walk_s4_t1 1
 act_s4_t1_b0 walk_s4_t2 -1
 act_s4_t1_b0 once_s4_b0 1
 act_s4_t1_b0 other_s0_s4_t1_b0 -1
 act_s4_t1_b0 other_s2_s4_t1_b0 -1
 act_s4_t1_b0 other_s3_s4_t1_b0 -1
 act_s4_t1_b1 cost 2
 act_s4_t1_b1 walk_s4_t1 1
 act_s4_t1_b1 walk_s4_t2 -1
 act_s4_t1_b1 once_s4_b1 1
 act_s4_t1_b1 other_s0_s4_t1_b1 -1
 act_s4_t1_b2 cost 3
 act_s4_t1_b2 walk_s4_t1 1
 act_s4_t1_b2 walk_s4_t2 -1
 act_s4_t1_b2 once_s4_b2 1
 act_s4_t1_b2 other_s0_s4_t1_b2 -1
 act_s4_t1_b2 other_s2_s4_t1_b2 -1
 act_s4_t1_b2 other_s3_s4_t1_b2 -1
 act_s4_t1_stop cost 0
 act_s4_t1_stop walk_s4_t1 1
 act_s4_t1_stop room_t1 1
 act_s4_t2_b0 cost 1
 act_s4_t2_b0 walk_s4_t2 1
 act_s4_t2_b0 walk_s4_t3 -1
 act_s4_t2_b0 once_s4_b0 1
 act_s4_t2_b1 cost 2
 act_s4_t2_b1 walk_s4_t2 1
 act_s4_t2_b1 walk_s4_t3 -1
 act_s4_t2_b1 once_s4_b1 1
 act_s4_t2_b1 other_s0_s4_t2_b1 -1
 act_s4_t2_b2 cost 3
 act_s4_t2_b2 walk_s4_t2 1
 act_s4_t2_b2 walk_s4_t3 -1
 act_s4_t2_b2 once_s4_b2 1
 act_s4_t2_stop cost 0
 act_s4_t2_stop walk_s4_t2 1
 act_s4_t2_stop room_t2 1
 act_s4_t3_stop cost 0
 act_s4_t3_stop walk_s4_t3 1
 act_s4_t3_stop room_t3 1
 nodes_t1 cost 0
 nodes_t1 room_t1 1
 nodes_t1 room_t2 -3
 nodes_t2 cost 0
 nodes_t2 room_t2 1
 nodes_t2 room_t3 -3
 marker 'MARKER' 'INTEND'
 both_s0_s1_t1_b0 cost 0
 both_s0_s1_t1_b0 one_s0_s1_t1_b0 1
 both_s0_s1_t1_b0 other_s0_s1_t1_b0 1
 both_s0_s1_t1_b0 alike_s0_s1_t1 1
 both_s0_s1_t1_b2 cost 0
 both_s0_s1_t1_b2 one_s0_s1_t1_b2 1
 both_s0_s1_t1_b2 other_s0_s1_t1_b2 1
 both_s0_s1_t1_b2 alike_s0_s1_t1 1
 both_s0_s4_t1_b0 cost 0
 both_s0_s4_t1_b0 one_s0_s4_t1_b0 1
 both_s0_s4_t1_b0 other_s0_s4_t1_b0 1
 both_s0_s4_t1_b0 alike_s0_s4_t1 1
 both_s0_s4_t1_b0 alike_s0_s4_t2 -1
 both_s0_s4_t1_b1 cost 0
 both_s0_s4_t1_b1 one_s0_s4_t1_b1 1
 both_s0_s4_t1_b1 other_s0_s4_t1_b1 1
 both_s0_s4_t1_b1 alike_s0_s4_t1 1
 both_s0_s4_t1_b2 cost 0
 both_s0_s4_t1_b2 one_s0_s4_t1_b2 1
 both_s0_s4_t1_b2 other_s0_s4_t1_b2 1
 both_s0_s4_t1_b2 alike_s0_s4_t1 1
 both_s0_s4_t1_b2 alike_s0_s4_t2 -1
 both_s0_s4_t2_b1 cost 0
 both_s0_s4_t2_b1 one_s0_s4_t2_b1 1
 both_s0_s4_t2_b1 other_s0_s4_t2_b1 1
 both_s0_s4_t2_b1 alike_s0_s4_t2 1
 both_s1_s2_t1_b0 cost 0
 both_s1_s2_t1_b0 one_s1_s2_t1_b0 1
 both_s1_s2_t1_b0 other_s1_s2_t1_b0 1
 both_s1_s2_t1_b0 alike_s1_s2_t1 1
 both_s1_s2_t1_b0 alike_s1_s2_t2 -1
 both_s1_s2_t1_b1 cost 0
 both_s1_s2_t1_b1 one_s1_s2_t1_b1 1
 both_s1_s2_t1_b1 other_s1_s2_t1_b1 1
 both_s1_s2_t1_b1 alike_s1_s2_t1 1
 both_s1_s2_t1_b2 cost 0
 both_s1_s2_t1_b2 one_s1_s2_t1_b2 1
 both_s1_s2_t1_b2 other_s1_s2_t1_b2 1
 both_s1_s2_t1_b2 alike_s1_s2_t1 1
 both_s1_s2_t1_b2 alike_s1_s2_t2 -1
 both_s1_s2_t2_b1 cost 0
 both_s1_s2_t2_b1 one_s1_s2_t2_b1 1
 both_s1_s2_t2_b1 other_s1_s2_t2_b1 1
 both_s1_s2_t2_b1 alike_s1_s2_t2 1
 both_s1_s3_t1_b1 cost 0
 both_s1_s3_t1_b1 one_s1_s3_t1_b1 1
 both_s1_s3_t1_b1 other_s1_s3_t1_b1 1
 both_s1_s3_t1_b1 alike_s1_s3_t1 1
 both_s1_s3_t1_b2 cost 0
 both_s1_s3_t1_b2 one_s1_s3_t1_b2 1
 both_s1_s3_t1_b2 other_s1_s3_t1_b2 1
 both_s1_s3_t1_b2 alike_s1_s3_t1 1
 both_s2_s3_t1_b0 cost 0
 both_s2_s3_t1_b0 one_s2_s3_t1_b0 1
 both_s2_s3_t1_b0 other_s2_s3_t1_b0 1
 both_s2_s3_t1_b0 alike_s2_s3_t1 1
 both_s2_s3_t1_b0 alike_s2_s3_t2 -1
 both_s2_s3_t1_b1 cost 0
 both_s2_s3_t1_b1 one_s2_s3_t1_b1 1
 both_s2_s3_t1_b1 other_s2_s3_t1_b1 1
 both_s2_s3_t1_b1 alike_s2_s3_t1 1
 both_s2_s3_t1_b1 alike_s2_s3_t2 -1
 both_s2_s3_t1_b2 cost 0
 both_s2_s3_t1_b2 one_s2_s3_t1_b2 1
 both_s2_s3_t1_b2 other_s2_s3_t1_b2 1
 both_s2_s3_t1_b2 alike_s2_s3_t1 1
 both_s2_s3_t2_b2 cost 0
 both_s2_s3_t2_b2 one_s2_s3_t2_b2 1
 both_s2_s3_t2_b2 other_s2_s3_t2_b2 1
 both_s2_s3_t2_b2 alike_s2_s3_t2 1
 both_s2_s4_t1_b0 cost 0
 both_s2_s4_t1_b0 one_s2_s4_t1_b0 1
 both_s2_s4_t1_b0 other_s2_s4_t1_b0 1
 both_s2_s4_t1_b0 alike_s2_s4_t1 1
 both_s2_s4_t1_b2 cost 0
 both_s2_s4_t1_b2 one_s2_s4_t1_b2 1
 both_s2_s4_t1_b2 other_s2_s4_t1_b2 1
 both_s2_s4_t1_b2 alike_s2_s4_t1 1
 both_s3_s4_t1_b0 cost 0
 both_s3_s4_t1_b0 one_s3_s4_t1_b0 1
 both_s3_s4_t1_b0 other_s3_s4_t1_b0 1
 both_s3_s4_t1_b0 alike_s3_s4_t1 1
 both_s3_s4_t1_b2 cost 0
 both_s3_s4_t1_b2 one_s3_s4_t1_b2 1
 both_s3_s4_t1_b2 other_s3_s4_t1_b2 1
 both_s3_s4_t1_b2 alike_s3_s4_t1 1
RHS
 side start 1
 side once_s0_b0 1
 side once_s0_b1 1
 side once_s0_b2 1
 side once_s1_b0 1
 side once_s1_b1 1
 side once_s1_b2 1
 side once_s2_b0 1
 side once_s2_b1 1
 side once_s2_b2 1
 side once_s3_b0 1
 side once_s3_b1 1
 side once_s3_b2 1
 side once_s4_b0 1
 side once_s4_b1 1
 side once_s4_b2 1
BOUNDS
 UP bound first_b0 1
 UP bound first_b1 1
 UP bound first_b2 1
 UP bound act_s0_t1_b0 1
 UP bound act_s0_t1_b1 1
 UP bound act_s0_t1_b2 1
 UP bound act_s0_t1_stop 1
 UP bound act_s0_t2_b0 1
 UP bound act_s0_t2_b1 1
 UP bound act_s0_t2_b2 1
 UP bound act_s0_t2_stop 1
 UP bound act_s0_t3_stop 1
 UP bound act_s1_t1_b0 1
 UP bound act_s1_t1_b1 1
 UP bound act_s1_t1_b2 1
 UP bound act_s1_t1_stop 1
 UP bound act_s1_t2_b0 1
 UP bound act_s1_t2_b1 1
 UP bound act_s1_t2_b2 1
 UP bound act_s1_t2_stop 1
 UP bound act_s1_t3_stop 1
 UP bound act_s2_t1_b0 1
 UP bound act_s2_t1_b1 1
 UP bound act_s2_t1_b2 1
 UP bound act_s2_t1_stop 1
 UP bound act_s2_t2_b0 1
 UP bound act_s2_t2_b1 1
 UP bound act_s2_t2_b2 1
 UP bound act_s2_t2_stop 1
 UP bound act_s2_t3_stop 1
 UP bound act_s3_t1_b0 1
 UP bound act_s3_t1_b1 1
 UP bound act_s3_t1_b2 1
 UP bound act_s3_t1_stop 1
 UP bound act_s3_t2_b0 1
 UP bound act_s3_t2_b1 1
 UP bound act_s3_t2_b2 1
 UP bound act_s3_t2_stop 1
 UP bound act_s3_t3_stop 1
 UP bound act_s4_t1_b0 1
 UP bound act_s4_t1_b1 1
 UP bound act_s4_t1_b2 1
 UP bound act_s4_t1_stop 1
 UP bound act_s4_t2_b0 1
 UP bound act_s4_t2_b1 1
 UP bound act_s4_t2_b2 1
 UP bound act_s4_t2_stop 1
 UP bound act_s4_t3_stop 1
 UP bound both_s0_s1_t1_b0 1
 UP bound both_s0_s1_t1_b2 1
 UP bound both_s0_s4_t1_b0 1
 UP bound both_s0_s4_t1_b1 1
 UP bound both_s0_s4_t1_b2 1
 UP bound both_s0_s4_t2_b1 1
 UP bound both_s1_s2_t1_b0 1
 UP bound both_s1_s2_t1_b1 1
 UP bound both_s1_s2_t1_b2 1
 UP bound both_s1_s2_t2_b1 1
 UP bound both_s1_s3_t1_b1 1
 UP bound both_s1_s3_t1_b2 1
 UP bound both_s2_s3_t1_b0 1
 UP bound both_s2_s3_t1_b1 1
 UP bound both_s2_s3_t1_b2 1
 UP bound both_s2_s3_t2_b2 1
 UP bound both_s2_s4_t1_b0 1
 UP bound both_s2_s4_t1_b2 1
 UP bound both_s3_s4_t1_b0 1
 UP bound both_s3_s4_t1_b2 1
 UP bound nodes_t1 2
 UP bound nodes_t2 2
ENDATA
