Minimize
 objective: + 0 x_0_0 + 0 x_0_1 + 0 x_0_2 + 0 x_1_0 + 0 x_1_1 + 0 x_1_2 + 0 x_2_0 + 0 x_2_1
   + 0 x_2_2 + 3 reached_1 + 3 reached_2 + 2 reached_3 + reached_4 + reached_5 + reached_6
   + 3 reached_7 + reached_8 + 2 reached_9 + reached_10 + 2 reached_11
Subject To
 row_0: + x_0_0 + x_0_1 + x_0_2 = 1
 row_1: + x_1_0 + x_1_1 + x_1_2 = 1
 row_2: + x_2_0 + x_2_1 + x_2_2 = 1
 column_0: + x_0_0 + x_1_0 + x_2_0 = 1
 column_1: + x_0_1 + x_1_1 + x_2_1 = 1
 column_2: + x_0_2 + x_1_2 + x_2_2 = 1
 in_order_2: - reached_1 + reached_2 <= 0
 in_order_3: - reached_2 + reached_3 <= 0
 in_order_4: - reached_3 + reached_4 <= 0
 in_order_5: - reached_4 + reached_5 <= 0
 in_order_6: - reached_5 + reached_6 <= 0
 in_order_7: - reached_6 + reached_7 <= 0
 in_order_8: - reached_7 + reached_8 <= 0
 in_order_9: - reached_8 + reached_9 <= 0
 in_order_10: - reached_9 + reached_10 <= 0
 in_order_11: - reached_10 + reached_11 <= 0
 pair_0_4: + x_0_0 + x_1_1 - reached_2 <= 1
 pair_0_8: + x_0_0 + x_2_2 - reached_1 <= 1
 pair_1_3: + x_0_1 + x_1_0 - reached_5 <= 1
 pair_1_5: + x_0_1 + x_1_2 - reached_11 <= 1
 pair_1_6: + x_0_1 + x_2_0 - reached_8 <= 1
 pair_1_8: + x_0_1 + x_2_2 - reached_6 <= 1
 pair_2_3: + x_0_2 + x_1_0 - reached_9 <= 1
 pair_2_4: + x_0_2 + x_1_1 - reached_7 <= 1
 pair_2_6: + x_0_2 + x_2_0 - reached_3 <= 1
 pair_2_7: + x_0_2 + x_2_1 - reached_10 <= 1
 pair_3_8: + x_1_0 + x_2_2 - reached_6 <= 1
 pair_5_6: + x_1_2 + x_2_0 - reached_3 <= 1
 pair_5_7: + x_1_2 + x_2_1 - reached_4 <= 1
Binary
 x_0_0 x_0_1 x_0_2 x_1_0 x_1_1 x_1_2 x_2_0 x_2_1 x_2_2 reached_1 reached_2 reached_3 reached_4
   reached_5 reached_6 reached_7 reached_8 reached_9 reached_10 reached_11
End
