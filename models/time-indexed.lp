\ boxwise-model/1: the fixed-order optimum of cover
\ The objective is the expected cost.
\ b0 is box 'a'
\ b1 is box 'b'
\ b2 is box 'c'
\ s0 is scenario 'first'
\ s1 is scenario 'second'
\ s2 is scenario 'third'
Minimize
 cost: + 0.7272727272727273 wait_s0_t0 + 0.7272727272727273 wait_s0_t1 + 0.7272727272727273 wait_s0_t2
   + 0.7272727272727273 wait_s1_t0 + 0.7272727272727273 wait_s1_t1 + 0.7272727272727273 wait_s1_t2
   + 0.5454545454545454 wait_s2_t0 + 0.5454545454545454 wait_s2_t1 + 0.5454545454545454 wait_s2_t2
   + 0.5454545454545454 wait_s2_t3
Subject To
 stay_b0_t2: + done_b0_t1 - done_b0_t2 <= 0
 stay_b0_t3: + done_b0_t2 - done_b0_t3 <= 0
 stay_b0_t4: + done_b0_t3 - done_b0_t4 <= 0
 stay_b1_t2: + done_b1_t1 - done_b1_t2 <= 0
 stay_b1_t3: + done_b1_t2 - done_b1_t3 <= 0
 stay_b1_t4: + done_b1_t3 - done_b1_t4 <= 0
 stay_b2_t3: + done_b2_t2 - done_b2_t3 <= 0
 stay_b2_t4: + done_b2_t3 - done_b2_t4 <= 0
 busy_t0: + done_b0_t1 + done_b1_t1 + done_b2_t2 <= 1
 busy_t1: + done_b0_t2 + done_b1_t2 + done_b2_t3 - done_b0_t1 - done_b1_t1 <= 1
 busy_t2: + done_b0_t3 + done_b1_t3 + done_b2_t4 - done_b0_t2 - done_b1_t2 - done_b2_t2 <= 1
 busy_t3: + done_b0_t4 + done_b1_t4 + done_b2_t4 - done_b0_t3 - done_b1_t3 - done_b2_t3 <= 1
 covered_s0_t0: + wait_s0_t0 >= 1
 covered_s0_t1: + wait_s0_t1 + done_b0_t1 + done_b1_t1 >= 1
 covered_s0_t2: + wait_s0_t2 + done_b0_t2 + done_b1_t2 >= 1
 due_s0: + done_b0_t3 + done_b1_t3 >= 1
 covered_s1_t0: + wait_s1_t0 >= 1
 covered_s1_t1: + wait_s1_t1 + done_b0_t1 >= 1
 covered_s1_t2: + wait_s1_t2 + done_b0_t2 + done_b2_t2 >= 1
 due_s1: + done_b0_t3 + done_b2_t3 >= 1
 covered_s2_t0: + wait_s2_t0 >= 1
 covered_s2_t1: + wait_s2_t1 + done_b1_t1 >= 1
 covered_s2_t2: + wait_s2_t2 + done_b1_t2 >= 1
 covered_s2_t3: + wait_s2_t3 + done_b1_t3 >= 1
 due_s2: + done_b1_t4 >= 1
Bounds
 0 <= done_b0_t1 <= 1
 0 <= done_b0_t2 <= 1
 0 <= done_b0_t3 <= 1
 0 <= done_b0_t4 <= 1
 0 <= done_b1_t1 <= 1
 0 <= done_b1_t2 <= 1
 0 <= done_b1_t3 <= 1
 0 <= done_b1_t4 <= 1
 0 <= done_b2_t2 <= 1
 0 <= done_b2_t3 <= 1
 0 <= done_b2_t4 <= 1
 0 <= wait_s0_t0 <= 1
 0 <= wait_s0_t1 <= 1
 0 <= wait_s0_t2 <= 1
 0 <= wait_s1_t0 <= 1
 0 <= wait_s1_t1 <= 1
 0 <= wait_s1_t2 <= 1
 0 <= wait_s2_t0 <= 1
 0 <= wait_s2_t1 <= 1
 0 <= wait_s2_t2 <= 1
 0 <= wait_s2_t3 <= 1
General
 done_b0_t1 done_b0_t2 done_b0_t3 done_b0_t4 done_b1_t1 done_b1_t2 done_b1_t3 done_b1_t4 done_b2_t2 done_b2_t3
   done_b2_t4
End
