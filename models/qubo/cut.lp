Minimize
 objective: - 2 x_1 - 2 x_2 + 0 x_3 - x_4 + 2 x_5 + 0 x_6 - x_7 + 3 x_8 + 8 z_1_2 + 5 z_1_4
   + 5 z_1_6 - 2 z_2_3 + 8 z_2_5 - 3 z_3_7 + 9 z_3_8 - 6 z_4_6 + 8 z_4_8 + z_5_6 + 3 z_5_8 - 6 z_6_8
   + 6 z_7_8
Subject To
 only_first_1_2: + x_1 - x_2 - z_1_2 <= 0
 only_first_1_4: + x_1 - x_4 - z_1_4 <= 0
 only_first_1_6: + x_1 - x_6 - z_1_6 <= 0
 only_first_2_3: + x_2 - x_3 - z_2_3 <= 0
 only_first_2_5: + x_2 - x_5 - z_2_5 <= 0
 only_first_3_7: + x_3 - x_7 - z_3_7 <= 0
 only_first_3_8: + x_3 - x_8 - z_3_8 <= 0
 only_first_4_6: + x_4 - x_6 - z_4_6 <= 0
 only_first_4_8: + x_4 - x_8 - z_4_8 <= 0
 only_first_5_6: + x_5 - x_6 - z_5_6 <= 0
 only_first_5_8: + x_5 - x_8 - z_5_8 <= 0
 only_first_6_8: + x_6 - x_8 - z_6_8 <= 0
 only_first_7_8: + x_7 - x_8 - z_7_8 <= 0
 only_second_1_2: - x_1 + x_2 - z_1_2 <= 0
 only_second_1_4: - x_1 + x_4 - z_1_4 <= 0
 only_second_1_6: - x_1 + x_6 - z_1_6 <= 0
 only_second_2_3: - x_2 + x_3 - z_2_3 <= 0
 only_second_2_5: - x_2 + x_5 - z_2_5 <= 0
 only_second_3_7: - x_3 + x_7 - z_3_7 <= 0
 only_second_3_8: - x_3 + x_8 - z_3_8 <= 0
 only_second_4_6: - x_4 + x_6 - z_4_6 <= 0
 only_second_4_8: - x_4 + x_8 - z_4_8 <= 0
 only_second_5_6: - x_5 + x_6 - z_5_6 <= 0
 only_second_5_8: - x_5 + x_8 - z_5_8 <= 0
 only_second_6_8: - x_6 + x_8 - z_6_8 <= 0
 only_second_7_8: - x_7 + x_8 - z_7_8 <= 0
 neither_1_2: - x_1 - x_2 + z_1_2 <= 0
 neither_1_4: - x_1 - x_4 + z_1_4 <= 0
 neither_1_6: - x_1 - x_6 + z_1_6 <= 0
 neither_2_3: - x_2 - x_3 + z_2_3 <= 0
 neither_2_5: - x_2 - x_5 + z_2_5 <= 0
 neither_3_7: - x_3 - x_7 + z_3_7 <= 0
 neither_3_8: - x_3 - x_8 + z_3_8 <= 0
 neither_4_6: - x_4 - x_6 + z_4_6 <= 0
 neither_4_8: - x_4 - x_8 + z_4_8 <= 0
 neither_5_6: - x_5 - x_6 + z_5_6 <= 0
 neither_5_8: - x_5 - x_8 + z_5_8 <= 0
 neither_6_8: - x_6 - x_8 + z_6_8 <= 0
 neither_7_8: - x_7 - x_8 + z_7_8 <= 0
 both_1_2: + x_1 + x_2 + z_1_2 <= 2
 both_1_4: + x_1 + x_4 + z_1_4 <= 2
 both_1_6: + x_1 + x_6 + z_1_6 <= 2
 both_2_3: + x_2 + x_3 + z_2_3 <= 2
 both_2_5: + x_2 + x_5 + z_2_5 <= 2
 both_3_7: + x_3 + x_7 + z_3_7 <= 2
 both_3_8: + x_3 + x_8 + z_3_8 <= 2
 both_4_6: + x_4 + x_6 + z_4_6 <= 2
 both_4_8: + x_4 + x_8 + z_4_8 <= 2
 both_5_6: + x_5 + x_6 + z_5_6 <= 2
 both_5_8: + x_5 + x_8 + z_5_8 <= 2
 both_6_8: + x_6 + x_8 + z_6_8 <= 2
 both_7_8: + x_7 + x_8 + z_7_8 <= 2
Binary
 x_1 x_2 x_3 x_4 x_5 x_6 x_7 x_8 z_1_2 z_1_4 z_1_6 z_2_3 z_2_5 z_3_7 z_3_8 z_4_6 z_4_8 z_5_6 z_5_8
   z_6_8 z_7_8
End
