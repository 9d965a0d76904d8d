Maximize
 objective: + 4 x_0 + 0 x_1 + 7 x_2 + 3 x_3 + 5 x_4 + 6 y_0_1 + 0 y_0_2 + 2 y_0_3 + 9 y_0_4
   + 8 y_1_2 + 0 y_1_3 + y_1_4 + 0 y_2_3 + 4 y_2_4 + 7 y_3_4
Subject To
 limit_0: + 5 x_0 + 3 x_1 + 6 x_2 + 2 x_3 + 4 x_4 <= 11
 below_first_0_1: - x_0 + y_0_1 <= 0
 below_first_0_2: - x_0 + y_0_2 <= 0
 below_first_0_3: - x_0 + y_0_3 <= 0
 below_first_0_4: - x_0 + y_0_4 <= 0
 below_first_1_2: - x_1 + y_1_2 <= 0
 below_first_1_3: - x_1 + y_1_3 <= 0
 below_first_1_4: - x_1 + y_1_4 <= 0
 below_first_2_3: - x_2 + y_2_3 <= 0
 below_first_2_4: - x_2 + y_2_4 <= 0
 below_first_3_4: - x_3 + y_3_4 <= 0
 below_second_0_1: - x_1 + y_0_1 <= 0
 below_second_0_2: - x_2 + y_0_2 <= 0
 below_second_0_3: - x_3 + y_0_3 <= 0
 below_second_0_4: - x_4 + y_0_4 <= 0
 below_second_1_2: - x_2 + y_1_2 <= 0
 below_second_1_3: - x_3 + y_1_3 <= 0
 below_second_1_4: - x_4 + y_1_4 <= 0
 below_second_2_3: - x_3 + y_2_3 <= 0
 below_second_2_4: - x_4 + y_2_4 <= 0
 below_second_3_4: - x_4 + y_3_4 <= 0
 above_both_0_1: + x_0 + x_1 - y_0_1 <= 1
 above_both_0_2: + x_0 + x_2 - y_0_2 <= 1
 above_both_0_3: + x_0 + x_3 - y_0_3 <= 1
 above_both_0_4: + x_0 + x_4 - y_0_4 <= 1
 above_both_1_2: + x_1 + x_2 - y_1_2 <= 1
 above_both_1_3: + x_1 + x_3 - y_1_3 <= 1
 above_both_1_4: + x_1 + x_4 - y_1_4 <= 1
 above_both_2_3: + x_2 + x_3 - y_2_3 <= 1
 above_both_2_4: + x_2 + x_4 - y_2_4 <= 1
 above_both_3_4: + x_3 + x_4 - y_3_4 <= 1
 when_chosen_0_0: - 6 x_0 + 3 y_0_1 + 6 y_0_2 + 2 y_0_3 + 4 y_0_4 <= 0
 when_chosen_0_1: - 8 x_1 + 5 y_0_1 + 6 y_1_2 + 2 y_1_3 + 4 y_1_4 <= 0
 when_chosen_0_2: - 5 x_2 + 5 y_0_2 + 3 y_1_2 + 2 y_2_3 + 4 y_2_4 <= 0
 when_chosen_0_3: - 9 x_3 + 5 y_0_3 + 3 y_1_3 + 6 y_2_3 + 4 y_3_4 <= 0
 when_chosen_0_4: - 7 x_4 + 5 y_0_4 + 3 y_1_4 + 6 y_2_4 + 2 y_3_4 <= 0
 when_not_0_0: + 11 x_0 + 3 x_1 + 6 x_2 + 2 x_3 + 4 x_4 - 3 y_0_1 - 6 y_0_2 - 2 y_0_3 - 4 y_0_4
   <= 11
 when_not_0_1: + 5 x_0 + 11 x_1 + 6 x_2 + 2 x_3 + 4 x_4 - 5 y_0_1 - 6 y_1_2 - 2 y_1_3 - 4 y_1_4
   <= 11
 when_not_0_2: + 5 x_0 + 3 x_1 + 11 x_2 + 2 x_3 + 4 x_4 - 5 y_0_2 - 3 y_1_2 - 2 y_2_3 - 4 y_2_4
   <= 11
 when_not_0_3: + 5 x_0 + 3 x_1 + 6 x_2 + 11 x_3 + 4 x_4 - 5 y_0_3 - 3 y_1_3 - 6 y_2_3 - 4 y_3_4
   <= 11
 when_not_0_4: + 5 x_0 + 3 x_1 + 6 x_2 + 2 x_3 + 11 x_4 - 5 y_0_4 - 3 y_1_4 - 6 y_2_4 - 2 y_3_4
   <= 11
Bounds
 0 <= y_0_1 <= 1
 0 <= y_0_2 <= 1
 0 <= y_0_3 <= 1
 0 <= y_0_4 <= 1
 0 <= y_1_2 <= 1
 0 <= y_1_3 <= 1
 0 <= y_1_4 <= 1
 0 <= y_2_3 <= 1
 0 <= y_2_4 <= 1
 0 <= y_3_4 <= 1
Binary
 x_0 x_1 x_2 x_3 x_4
End
