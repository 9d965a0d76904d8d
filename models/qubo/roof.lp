Minimize
 objective: + 0 x_1 + 0 x_2 + 0 x_3 + 0 x_4 + 0 x_5 + 0 x_6 + 0 x_7 + 0 x_8 + 6 t_0 + 5 t_1 + 5 t_2
   + 2 t_3 + 4 t_4 + 1.5 t_5 + 10.5 t_6 + 3 t_7 + 10 t_8 + 2 t_9 + 10 t_10 + 6.5 t_11 + 10 t_12
   + 5 t_13 + 5 t_14 + 2 t_15 + 12 t_16 + 4.5 t_17 + 7.5 t_18 + 9 t_19 + 6 t_20 + 6 t_21 + 2 t_22
   + 5.5 t_23 - 17.5 constant
Subject To
 product_0: + x_1 - x_2 - t_0 <= 0
 product_1: + x_1 - x_4 - t_1 <= 0
 product_2: + x_1 - x_6 - t_2 <= 0
 product_3: + x_2 + x_3 - t_3 <= 1
 product_4: + x_2 - x_5 - t_4 <= 0
 product_5: + x_3 + x_7 - t_5 <= 1
 product_6: + x_3 - x_8 - t_6 <= 0
 product_7: + x_4 + x_6 - t_7 <= 1
 product_8: + x_4 - x_8 - t_8 <= 0
 product_9: + x_5 - x_6 - t_9 <= 0
 product_10: + x_6 + x_8 - t_10 <= 1
 product_11: + x_7 - x_8 - t_11 <= 0
 product_12: - x_1 + x_2 - t_12 <= 0
 product_13: - x_1 + x_4 - t_13 <= 0
 product_14: - x_1 + x_6 - t_14 <= 0
 product_15: - x_2 - x_3 - t_15 <= -1
 product_16: - x_2 + x_5 - t_16 <= 0
 product_17: - x_3 - x_7 - t_17 <= -1
 product_18: - x_3 + x_8 - t_18 <= 0
 product_19: - x_4 - x_6 - t_19 <= -1
 product_20: - x_4 + x_8 - t_20 <= 0
 product_21: - x_5 + x_8 - t_21 <= 0
 product_22: - x_6 - x_8 - t_22 <= -1
 product_23: - x_7 + x_8 - t_23 <= 0
 persistency_0: + x_1 = 1
 persistency_1: + x_2 = 1
 persistency_2: + x_3 = 0
 persistency_3: + x_4 = 0
 persistency_4: + x_5 = 1
 persistency_5: + x_6 = 1
 persistency_6: + x_7 = 0
 persistency_7: + x_8 = 0
 implication_0: - x_1 <= -1
 implication_1: - x_2 <= -1
 implication_2: + x_3 <= 0
 implication_3: + x_4 <= 0
 implication_4: - x_5 <= -1
 implication_5: - x_6 <= -1
 implication_6: + x_7 <= 0
 implication_7: + x_8 <= 0
 heavy_term_6: + x_3 - x_8 <= 0
 heavy_term_8: + x_4 - x_8 <= 0
 heavy_term_10: + x_6 + x_8 <= 1
 heavy_term_12: - x_1 + x_2 <= 0
 heavy_term_16: - x_2 + x_5 <= 0
Bounds
 0 <= t_0 <= 1
 0 <= t_1 <= 1
 0 <= t_2 <= 1
 0 <= t_3 <= 1
 0 <= t_4 <= 1
 0 <= t_5 <= 1
 0 <= t_6 <= 1
 0 <= t_7 <= 1
 0 <= t_8 <= 1
 0 <= t_9 <= 1
 0 <= t_10 <= 1
 0 <= t_11 <= 1
 0 <= t_12 <= 1
 0 <= t_13 <= 1
 0 <= t_14 <= 1
 0 <= t_15 <= 1
 0 <= t_16 <= 1
 0 <= t_17 <= 1
 0 <= t_18 <= 1
 0 <= t_19 <= 1
 0 <= t_20 <= 1
 0 <= t_21 <= 1
 0 <= t_22 <= 1
 0 <= t_23 <= 1
 1 <= constant <= 1
Binary
 x_1 x_2 x_3 x_4 x_5 x_6 x_7 x_8
End
