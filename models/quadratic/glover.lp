Maximize
 objective: + 4 x_0 + 0 x_1 + 7 x_2 + 3 x_3 + 5 x_4 - z_0 - z_1 - z_2 - z_3 - 0.0009765625 z_4
Subject To
 limit_0: + 5 x_0 + 3 x_1 + 6 x_2 + 2 x_3 + 4 x_4 <= 11
 when_off_0: - 17 x_0 - z_0 <= 0
 when_off_1: - 9 x_1 - z_1 <= 0
 when_off_2: - 4 x_2 - z_2 <= 0
 when_off_3: - 7 x_3 - z_3 <= 0
 when_off_4: - z_4 <= 0
 when_on_0: - 6 x_1 - 2 x_3 - 9 x_4 - z_0 <= 0
 when_on_1: - 8 x_2 - x_4 - z_1 <= 0
 when_on_2: - 4 x_4 - z_2 <= 0
 when_on_3: - 7 x_4 - z_3 <= 0
 when_on_4: - z_4 <= 0
Bounds
 -17 <= z_0 <= 0
 -9 <= z_1 <= 0
 -4 <= z_2 <= 0
 -7 <= z_3 <= 0
 0 <= z_4 <= 0
Binary
 x_0 x_1 x_2 x_3 x_4
End
