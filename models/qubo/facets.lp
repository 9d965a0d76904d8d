Minimize
 objective: + 16 x_1 + 12 x_2 + 4 x_3 + 6 x_4 + 14 x_5 - 6 x_6 + 2 x_7 + 23 x_8 - 16 y_1_2
   - 10 y_1_4 - 10 y_1_6 + 4 y_2_3 - 16 y_2_5 + 6 y_3_7 - 18 y_3_8 + 12 y_4_6 - 16 y_4_8 - 2 y_5_6
   - 6 y_5_8 + 12 y_6_8 - 12 y_7_8 + 0 y_1_3 + 0 y_1_5 + 0 y_1_7 + 0 y_1_8 + 0 y_2_4 + 0 y_2_6
   + 0 y_2_7 + 0 y_2_8 + 0 y_3_4 + 0 y_3_5 + 0 y_3_6 + 0 y_4_5 + 0 y_4_7 + 0 y_5_7 + 0 y_6_7
Subject To
 below_first_1_2: - x_1 + y_1_2 <= 0
 below_first_1_4: - x_1 + y_1_4 <= 0
 below_first_1_6: - x_1 + y_1_6 <= 0
 below_first_2_3: - x_2 + y_2_3 <= 0
 below_first_2_5: - x_2 + y_2_5 <= 0
 below_first_3_7: - x_3 + y_3_7 <= 0
 below_first_3_8: - x_3 + y_3_8 <= 0
 below_first_4_6: - x_4 + y_4_6 <= 0
 below_first_4_8: - x_4 + y_4_8 <= 0
 below_first_5_6: - x_5 + y_5_6 <= 0
 below_first_5_8: - x_5 + y_5_8 <= 0
 below_first_6_8: - x_6 + y_6_8 <= 0
 below_first_7_8: - x_7 + y_7_8 <= 0
 below_first_1_3: - x_1 + y_1_3 <= 0
 below_first_1_5: - x_1 + y_1_5 <= 0
 below_first_1_7: - x_1 + y_1_7 <= 0
 below_first_1_8: - x_1 + y_1_8 <= 0
 below_first_2_4: - x_2 + y_2_4 <= 0
 below_first_2_6: - x_2 + y_2_6 <= 0
 below_first_2_7: - x_2 + y_2_7 <= 0
 below_first_2_8: - x_2 + y_2_8 <= 0
 below_first_3_4: - x_3 + y_3_4 <= 0
 below_first_3_5: - x_3 + y_3_5 <= 0
 below_first_3_6: - x_3 + y_3_6 <= 0
 below_first_4_5: - x_4 + y_4_5 <= 0
 below_first_4_7: - x_4 + y_4_7 <= 0
 below_first_5_7: - x_5 + y_5_7 <= 0
 below_first_6_7: - x_6 + y_6_7 <= 0
 below_second_1_2: - x_2 + y_1_2 <= 0
 below_second_1_4: - x_4 + y_1_4 <= 0
 below_second_1_6: - x_6 + y_1_6 <= 0
 below_second_2_3: - x_3 + y_2_3 <= 0
 below_second_2_5: - x_5 + y_2_5 <= 0
 below_second_3_7: - x_7 + y_3_7 <= 0
 below_second_3_8: - x_8 + y_3_8 <= 0
 below_second_4_6: - x_6 + y_4_6 <= 0
 below_second_4_8: - x_8 + y_4_8 <= 0
 below_second_5_6: - x_6 + y_5_6 <= 0
 below_second_5_8: - x_8 + y_5_8 <= 0
 below_second_6_8: - x_8 + y_6_8 <= 0
 below_second_7_8: - x_8 + y_7_8 <= 0
 below_second_1_3: - x_3 + y_1_3 <= 0
 below_second_1_5: - x_5 + y_1_5 <= 0
 below_second_1_7: - x_7 + y_1_7 <= 0
 below_second_1_8: - x_8 + y_1_8 <= 0
 below_second_2_4: - x_4 + y_2_4 <= 0
 below_second_2_6: - x_6 + y_2_6 <= 0
 below_second_2_7: - x_7 + y_2_7 <= 0
 below_second_2_8: - x_8 + y_2_8 <= 0
 below_second_3_4: - x_4 + y_3_4 <= 0
 below_second_3_5: - x_5 + y_3_5 <= 0
 below_second_3_6: - x_6 + y_3_6 <= 0
 below_second_4_5: - x_5 + y_4_5 <= 0
 below_second_4_7: - x_7 + y_4_7 <= 0
 below_second_5_7: - x_7 + y_5_7 <= 0
 below_second_6_7: - x_7 + y_6_7 <= 0
 above_both_1_2: + x_1 + x_2 - y_1_2 <= 1
 above_both_1_4: + x_1 + x_4 - y_1_4 <= 1
 above_both_1_6: + x_1 + x_6 - y_1_6 <= 1
 above_both_2_3: + x_2 + x_3 - y_2_3 <= 1
 above_both_2_5: + x_2 + x_5 - y_2_5 <= 1
 above_both_3_7: + x_3 + x_7 - y_3_7 <= 1
 above_both_3_8: + x_3 + x_8 - y_3_8 <= 1
 above_both_4_6: + x_4 + x_6 - y_4_6 <= 1
 above_both_4_8: + x_4 + x_8 - y_4_8 <= 1
 above_both_5_6: + x_5 + x_6 - y_5_6 <= 1
 above_both_5_8: + x_5 + x_8 - y_5_8 <= 1
 above_both_6_8: + x_6 + x_8 - y_6_8 <= 1
 above_both_7_8: + x_7 + x_8 - y_7_8 <= 1
 above_both_1_3: + x_1 + x_3 - y_1_3 <= 1
 above_both_1_5: + x_1 + x_5 - y_1_5 <= 1
 above_both_1_7: + x_1 + x_7 - y_1_7 <= 1
 above_both_1_8: + x_1 + x_8 - y_1_8 <= 1
 above_both_2_4: + x_2 + x_4 - y_2_4 <= 1
 above_both_2_6: + x_2 + x_6 - y_2_6 <= 1
 above_both_2_7: + x_2 + x_7 - y_2_7 <= 1
 above_both_2_8: + x_2 + x_8 - y_2_8 <= 1
 above_both_3_4: + x_3 + x_4 - y_3_4 <= 1
 above_both_3_5: + x_3 + x_5 - y_3_5 <= 1
 above_both_3_6: + x_3 + x_6 - y_3_6 <= 1
 above_both_4_5: + x_4 + x_5 - y_4_5 <= 1
 above_both_4_7: + x_4 + x_7 - y_4_7 <= 1
 above_both_5_7: + x_5 + x_7 - y_5_7 <= 1
 above_both_6_7: + x_6 + x_7 - y_6_7 <= 1
Bounds
 0 <= y_1_2 <= 1
 0 <= y_1_4 <= 1
 0 <= y_1_6 <= 1
 0 <= y_2_3 <= 1
 0 <= y_2_5 <= 1
 0 <= y_3_7 <= 1
 0 <= y_3_8 <= 1
 0 <= y_4_6 <= 1
 0 <= y_4_8 <= 1
 0 <= y_5_6 <= 1
 0 <= y_5_8 <= 1
 0 <= y_6_8 <= 1
 0 <= y_7_8 <= 1
 0 <= y_1_3 <= 1
 0 <= y_1_5 <= 1
 0 <= y_1_7 <= 1
 0 <= y_1_8 <= 1
 0 <= y_2_4 <= 1
 0 <= y_2_6 <= 1
 0 <= y_2_7 <= 1
 0 <= y_2_8 <= 1
 0 <= y_3_4 <= 1
 0 <= y_3_5 <= 1
 0 <= y_3_6 <= 1
 0 <= y_4_5 <= 1
 0 <= y_4_7 <= 1
 0 <= y_5_7 <= 1
 0 <= y_6_7 <= 1
Binary
 x_1 x_2 x_3 x_4 x_5 x_6 x_7 x_8
End
