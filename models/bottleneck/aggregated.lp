Minimize
 objective: + 0 x_0_0 + 0 x_0_1 + 0 x_0_2 + 0 x_1_0 + 0 x_1_1 + 0 x_1_2 + 0 x_2_0 + 0 x_2_1
   + 0 x_2_2 + z
Subject To
 row_0: + x_0_0 + x_0_1 + x_0_2 = 1
 row_1: + x_1_0 + x_1_1 + x_1_2 = 1
 row_2: + x_2_0 + x_2_1 + x_2_2 = 1
 column_0: + x_0_0 + x_1_0 + x_2_0 = 1
 column_1: + x_0_1 + x_1_1 + x_2_1 = 1
 column_2: + x_0_2 + x_1_2 + x_2_2 = 1
 alone_0: + 11 x_0_1 + 14 x_0_2 - z <= 0
 alone_1: + 11 x_1_0 + 6 x_1_1 + 9 x_1_2 - z <= 0
 alone_2: + 8 x_2_0 + 9 x_2_1 + 3 x_2_2 - z <= 0
 together_1_1: + 11 x_0_1 + 9 x_1_2 - z <= 0
 together_1_2: + 11 x_0_1 + 4 x_2_0 - z <= 0
 together_2_1: + 14 x_0_2 + 3 x_1_0 - z <= 0
 together_2_2: + 14 x_0_2 + 4 x_2_1 - z <= 0
Bounds
 0 <= z <= 20
Binary
 x_0_0 x_0_1 x_0_2 x_1_0 x_1_1 x_1_2 x_2_0 x_2_1 x_2_2
General
 z
End
