Minimize
 objective: + 16 x_1 + 12 x_2 + 4 x_3 + 6 x_4 + 14 x_5 - 6 x_6 + 2 x_7 + 23 x_8 + z_1 + z_2 + z_3
   + z_4 + z_5 + z_6 + z_7
Subject To
 when_off_1: - 36 x_1 - z_1 <= 0
 when_off_2: - 16 x_2 - z_2 <= 0
 when_off_3: - 18 x_3 - z_3 <= 0
 when_off_4: - 16 x_4 - z_4 <= 0
 when_off_5: - 8 x_5 - z_5 <= 0
 when_off_6: - z_6 <= 0
 when_off_7: - 12 x_7 - z_7 <= 0
 when_on_1: - 16 x_2 - 10 x_4 - 10 x_6 - z_1 <= 0
 when_on_2: + 4 x_2 + 4 x_3 - 16 x_5 - z_2 <= 4
 when_on_3: + 6 x_3 + 6 x_7 - 18 x_8 - z_3 <= 6
 when_on_4: + 12 x_4 + 12 x_6 - 16 x_8 - z_4 <= 12
 when_on_5: - 2 x_6 - 6 x_8 - z_5 <= 0
 when_on_6: + 12 x_6 + 12 x_8 - z_6 <= 12
 when_on_7: - 12 x_8 - z_7 <= 0
Bounds
 -36 <= z_1 <= 0
 -16 <= z_2 <= 4
 -18 <= z_3 <= 6
 -16 <= z_4 <= 12
 -8 <= z_5 <= 0
 0 <= z_6 <= 12
 -12 <= z_7 <= 0
Binary
 x_1 x_2 x_3 x_4 x_5 x_6 x_7 x_8
End
