* boxwise-model/1: the fully adaptive optimum of threshold
* The objective is the expected cost.
* b0 is box 'left'
* b1 is box 'right'
* s0 is scenario 'calm'
* s1 is scenario 'storm'
* s2 is scenario 'drought'
NAME          boxwise FREE
ROWS
 N cost
 E start
 E walk_s0_t1
 E walk_s0_t2
 L once_s0_b1
 E walk_s1_t1
 E walk_s1_t2
 L once_s1_b0
 E walk_s2_t1
 E walk_s2_t2
 L once_s2_b0
 L once_s2_b1
 L one_s0_s2_t1_b0
 L other_s0_s2_t1_b0
 L one_s0_s2_t1_stop
 L other_s0_s2_t1_stop
 E alike_s0_s2_t1
COLUMNS
 marker 'MARKER' 'INTORG'
 first_b0 cost 1
 first_b0 start 1
 first_b0 walk_s1_t1 -1
 first_b0 once_s1_b0 1
 first_b0 walk_s2_t1 -1
 first_b0 once_s2_b0 1
 first_b1 cost 2
 first_b1 start 1
 first_b1 walk_s0_t1 -1
 first_b1 once_s0_b1 1
 first_b1 walk_s2_t1 -1
 first_b1 once_s2_b1 1
 first_b1 alike_s0_s2_t1 -1
 first_stop cost 10
 first_stop start 1
 act_s0_t1_b0 cost 0.6
 act_s0_t1_b0 walk_s0_t1 1
 act_s0_t1_b0 one_s0_s2_t1_b0 -1
 act_s0_t1_b1 cost 1.2
 act_s0_t1_b1 walk_s0_t1 1
 act_s0_t1_b1 walk_s0_t2 -1
 act_s0_t1_b1 once_s0_b1 1
 act_s0_t1_stop cost 6
 act_s0_t1_stop walk_s0_t1 1
 act_s0_t1_stop one_s0_s2_t1_stop -1
 act_s0_t2_stop cost 6
 act_s0_t2_stop walk_s0_t2 1
 act_s1_t1_b0 cost 0.2
 act_s1_t1_b0 walk_s1_t1 1
 act_s1_t1_b0 walk_s1_t2 -1
 act_s1_t1_b0 once_s1_b0 1
 act_s1_t1_b1 cost 0.4
 act_s1_t1_b1 walk_s1_t1 1
 act_s1_t1_stop cost 2
 act_s1_t1_stop walk_s1_t1 1
 act_s1_t2_stop cost 2
 act_s1_t2_stop walk_s1_t2 1
 act_s2_t1_b0 cost 0.2
 act_s2_t1_b0 walk_s2_t1 1
 act_s2_t1_b0 walk_s2_t2 -1
 act_s2_t1_b0 once_s2_b0 1
 act_s2_t1_b0 other_s0_s2_t1_b0 -1
 act_s2_t1_b1 cost 0.4
 act_s2_t1_b1 walk_s2_t1 1
 act_s2_t1_b1 walk_s2_t2 -1
 act_s2_t1_b1 once_s2_b1 1
 act_s2_t1_stop cost 2
 act_s2_t1_stop walk_s2_t1 1
 act_s2_t1_stop other_s0_s2_t1_stop -1
 act_s2_t2_stop cost 2
 act_s2_t2_stop walk_s2_t2 1
 marker 'MARKER' 'INTEND'
 both_s0_s2_t1_b0 cost 0
 both_s0_s2_t1_b0 one_s0_s2_t1_b0 1
 both_s0_s2_t1_b0 other_s0_s2_t1_b0 1
 both_s0_s2_t1_b0 alike_s0_s2_t1 1
 both_s0_s2_t1_stop cost 0
 both_s0_s2_t1_stop one_s0_s2_t1_stop 1
 both_s0_s2_t1_stop other_s0_s2_t1_stop 1
 both_s0_s2_t1_stop alike_s0_s2_t1 1
RHS
 side start 1
 side once_s0_b1 1
 side once_s1_b0 1
 side once_s2_b0 1
 side once_s2_b1 1
BOUNDS
 UP bound first_b0 1
 UP bound first_b1 1
 UP bound first_stop 1
 UP bound act_s0_t1_b0 1
 UP bound act_s0_t1_b1 1
 UP bound act_s0_t1_stop 1
 UP bound act_s0_t2_stop 1
 UP bound act_s1_t1_b0 1
 UP bound act_s1_t1_b1 1
 UP bound act_s1_t1_stop 1
 UP bound act_s1_t2_stop 1
 UP bound act_s2_t1_b0 1
 UP bound act_s2_t1_b1 1
 UP bound act_s2_t1_stop 1
 UP bound act_s2_t2_stop 1
 UP bound both_s0_s2_t1_b0 1
 UP bound both_s0_s2_t1_stop 1
ENDATA
