Maximize
 objective: + 12 x_0 + 10 x_1 + 9 x_2 + 8 x_3 + 7 x_4 + 11 x_5 + 4 x_6 + 3 x_7
Subject To
 limit_0: + 7 x_0 + 6 x_1 + 5 x_2 + 5 x_3 + 4 x_4 + 8 x_5 + 3 x_6 + 2 x_7 <= 20
 conflict_0: + 3 x_0 + x_1 + x_2 + x_5 <= 3
 conflict_1: + x_0 + 2 x_1 + x_2 <= 2
 conflict_2: + x_0 + x_1 + 3 x_2 + x_3 <= 3
 conflict_3: + x_2 + 2 x_3 + x_4 <= 2
 conflict_4: + x_3 + 2 x_4 + x_5 <= 2
 conflict_5: + x_0 + x_4 + 2 x_5 <= 2
 conflict_6: + x_6 + x_7 <= 1
 conflict_7: + x_6 + x_7 <= 1
Binary
 x_0 x_1 x_2 x_3 x_4 x_5 x_6 x_7
End
