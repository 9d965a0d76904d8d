Minimize
 objective: + 0 x_1 + 0 x_2 + 0 x_3 + 0 x_4 + 0 x_5 + 0 x_6 + 0 x_7 + 0 x_8 + 6 y_0 + 5 y_1 + 5 y_2
   + 2 y_3 + 4 y_4 + 1.5 y_5 + 10.5 y_6 + 3 y_7 + 10 y_8 + 2 y_9 + 10 y_10 + 6.5 y_11 + 10 y_12
   + 5 y_13 + 5 y_14 + 2 y_15 + 12 y_16 + 4.5 y_17 + 7.5 y_18 + 9 y_19 + 6 y_20 + 6 y_21 + 2 y_22
   + 5.5 y_23 - 17.5 constant
Subject To
 paid_0: + x_1 - x_2 - y_0 <= 0
 paid_1: + x_1 - x_4 - y_1 <= 0
 paid_2: + x_1 - x_6 - y_2 <= 0
 paid_3: + x_2 + x_3 - y_3 <= 1
 paid_4: + x_2 - x_5 - y_4 <= 0
 paid_5: + x_3 + x_7 - y_5 <= 1
 paid_6: + x_3 - x_8 - y_6 <= 0
 paid_7: + x_4 + x_6 - y_7 <= 1
 paid_8: + x_4 - x_8 - y_8 <= 0
 paid_9: + x_5 - x_6 - y_9 <= 0
 paid_10: + x_6 + x_8 - y_10 <= 1
 paid_11: + x_7 - x_8 - y_11 <= 0
 paid_12: - x_1 + x_2 - y_12 <= 0
 paid_13: - x_1 + x_4 - y_13 <= 0
 paid_14: - x_1 + x_6 - y_14 <= 0
 paid_15: - x_2 - x_3 - y_15 <= -1
 paid_16: - x_2 + x_5 - y_16 <= 0
 paid_17: - x_3 - x_7 - y_17 <= -1
 paid_18: - x_3 + x_8 - y_18 <= 0
 paid_19: - x_4 - x_6 - y_19 <= -1
 paid_20: - x_4 + x_8 - y_20 <= 0
 paid_21: - x_5 + x_8 - y_21 <= 0
 paid_22: - x_6 - x_8 - y_22 <= -1
 paid_23: - x_7 + x_8 - y_23 <= 0
Bounds
 1 <= constant <= 1
Binary
 x_1 x_2 x_3 x_4 x_5 x_6 x_7 x_8 y_0 y_1 y_2 y_3 y_4 y_5 y_6 y_7 y_8 y_9 y_10 y_11 y_12 y_13 y_14
   y_15 y_16 y_17 y_18 y_19 y_20 y_21 y_22 y_23
End
