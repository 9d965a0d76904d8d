Minimize
 objective: + 442 x_0_2 + 436 x_0_4 + 153 x_1_2 + 9 x_1_3 + 389 x_1_4 + 354 x_1_5 + 386 x_2_3
   + 0 x_2_4 + 18 x_2_5 + 252 x_3_4 + 167 x_4_5 + 0 g_0 + 0 g_1 + 0 g_2 + 0 g_3 + 0 g_4 + 0 g_5
   + 0 g_6 + 0 g_7 + 0 g_8 + 0 g_9 + 0 g_10 + 0 g_11 + 0 g_12 + 0 g_13 + 0 g_14 + 0 g_15 + 0 g_16
   + 0 g_17 + 0 g_18 + 0 g_19 + 0 g_20 + 0 g_21
Subject To
 size: + x_0_2 + x_0_4 + x_1_2 + x_1_3 + x_1_4 + x_1_5 + x_2_3 + x_2_4 + x_2_5 + x_3_4 + x_4_5 = 5
 balance_1: - g_4 + g_5 - g_6 + g_7 - g_8 + g_9 - g_10 + g_11 = 1
 balance_2: + g_0 - g_1 + g_4 - g_5 - g_12 + g_13 - g_14 + g_15 - g_16 + g_17 = 1
 balance_3: + g_6 - g_7 + g_12 - g_13 - g_18 + g_19 = 1
 balance_4: + g_2 - g_3 + g_8 - g_9 + g_14 - g_15 + g_18 - g_19 - g_20 + g_21 = 1
 balance_5: + g_10 - g_11 + g_16 - g_17 + g_20 - g_21 = 1
 capacity_0: - 5 x_0_2 + g_0 <= 0
 capacity_1: - 5 x_0_2 + g_1 <= 0
 capacity_2: - 5 x_0_4 + g_2 <= 0
 capacity_3: - 5 x_0_4 + g_3 <= 0
 capacity_4: - 5 x_1_2 + g_4 <= 0
 capacity_5: - 5 x_1_2 + g_5 <= 0
 capacity_6: - 5 x_1_3 + g_6 <= 0
 capacity_7: - 5 x_1_3 + g_7 <= 0
 capacity_8: - 5 x_1_4 + g_8 <= 0
 capacity_9: - 5 x_1_4 + g_9 <= 0
 capacity_10: - 5 x_1_5 + g_10 <= 0
 capacity_11: - 5 x_1_5 + g_11 <= 0
 capacity_12: - 5 x_2_3 + g_12 <= 0
 capacity_13: - 5 x_2_3 + g_13 <= 0
 capacity_14: - 5 x_2_4 + g_14 <= 0
 capacity_15: - 5 x_2_4 + g_15 <= 0
 capacity_16: - 5 x_2_5 + g_16 <= 0
 capacity_17: - 5 x_2_5 + g_17 <= 0
 capacity_18: - 5 x_3_4 + g_18 <= 0
 capacity_19: - 5 x_3_4 + g_19 <= 0
 capacity_20: - 5 x_4_5 + g_20 <= 0
 capacity_21: - 5 x_4_5 + g_21 <= 0
 conflict_0: + 2 x_0_2 + x_1_3 + x_2_5 <= 2
 conflict_1: + x_0_4 + x_2_4 <= 1
 conflict_2: + 2 x_1_2 + x_2_3 + x_4_5 <= 2
 conflict_3: + x_0_2 + 3 x_1_3 + x_2_5 + x_4_5 <= 3
 conflict_4: + 3 x_1_4 + x_1_5 + x_2_3 + x_2_5 <= 3
 conflict_5: + x_1_4 + 2 x_1_5 + x_4_5 <= 2
 conflict_6: + x_1_2 + x_1_4 + 3 x_2_3 + x_4_5 <= 3
 conflict_7: + x_0_4 + x_2_4 <= 1
 conflict_8: + x_0_2 + x_1_3 + x_1_4 + 3 x_2_5 <= 3
 conflict_10: + x_1_2 + x_1_3 + x_1_5 + x_2_3 + 4 x_4_5 <= 4
Bounds
 0 <= g_0 <= +inf
 0 <= g_1 <= +inf
 0 <= g_2 <= +inf
 0 <= g_3 <= +inf
 0 <= g_4 <= +inf
 0 <= g_5 <= +inf
 0 <= g_6 <= +inf
 0 <= g_7 <= +inf
 0 <= g_8 <= +inf
 0 <= g_9 <= +inf
 0 <= g_10 <= +inf
 0 <= g_11 <= +inf
 0 <= g_12 <= +inf
 0 <= g_13 <= +inf
 0 <= g_14 <= +inf
 0 <= g_15 <= +inf
 0 <= g_16 <= +inf
 0 <= g_17 <= +inf
 0 <= g_18 <= +inf
 0 <= g_19 <= +inf
 0 <= g_20 <= +inf
 0 <= g_21 <= +inf
Binary
 x_0_2 x_0_4 x_1_2 x_1_3 x_1_4 x_1_5 x_2_3 x_2_4 x_2_5 x_3_4 x_4_5
End
