Minimize
 objective: + 16 x_1 + 12 x_2 + 4 x_3 + 6 x_4 + 14 x_5 - 6 x_6 + 2 x_7 + 23 x_8 + [ - 32 x_1 * x_2
   - 20 x_1 * x_4 - 20 x_1 * x_6 + 8 x_2 * x_3 - 32 x_2 * x_5 + 12 x_3 * x_7 - 36 x_3 * x_8
   + 24 x_4 * x_6 - 32 x_4 * x_8 - 4 x_5 * x_6 - 12 x_5 * x_8 + 24 x_6 * x_8 - 24 x_7 * x_8 ] / 2
Subject To
Binary
 x_1 x_2 x_3 x_4 x_5 x_6 x_7 x_8
End
