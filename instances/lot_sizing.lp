\ Lot sizing with set-up times, from examples/lot_sizing.rs
Minimize
 obj: + 450 setup_1_1 + 0 make_1_1 + 3 store_1_1 + 450 setup_1_2 + 0 make_1_2 + 3 store_1_2 + 450 setup_1_3
  + 0 make_1_3 + 3 store_1_3 + 450 setup_1_4 + 0 make_1_4 + 3 store_1_4 + 450 setup_1_5 + 0 make_1_5 + 3 store_1_5
  + 450 setup_1_6 + 0 make_1_6 + 3 store_1_6 + 450 setup_1_7 + 0 make_1_7 + 3 store_1_7 + 450 setup_1_8
  + 0 make_1_8 + 3 store_1_8 + 450 setup_1_9 + 0 make_1_9 + 3 store_1_9 + 450 setup_1_10 + 0 make_1_10
  + 3 store_1_10 + 450 setup_1_11 + 0 make_1_11 + 3 store_1_11 + 450 setup_1_12 + 0 make_1_12 + 3 store_1_12
  + 450 setup_1_13 + 0 make_1_13 + 3 store_1_13 + 450 setup_1_14 + 0 make_1_14 + 3 store_1_14 + 450 setup_1_15
  + 0 make_1_15 + 3 store_1_15 + 450 setup_1_16 + 0 make_1_16 + 3 store_1_16 + 400 setup_2_1 + 0 make_2_1
  + 3 store_2_1 + 400 setup_2_2 + 0 make_2_2 + 3 store_2_2 + 400 setup_2_3 + 0 make_2_3 + 3 store_2_3 + 400 setup_2_4
  + 0 make_2_4 + 3 store_2_4 + 400 setup_2_5 + 0 make_2_5 + 3 store_2_5 + 400 setup_2_6 + 0 make_2_6 + 3 store_2_6
  + 400 setup_2_7 + 0 make_2_7 + 3 store_2_7 + 400 setup_2_8 + 0 make_2_8 + 3 store_2_8 + 400 setup_2_9
  + 0 make_2_9 + 3 store_2_9 + 400 setup_2_10 + 0 make_2_10 + 3 store_2_10 + 400 setup_2_11 + 0 make_2_11
  + 3 store_2_11 + 400 setup_2_12 + 0 make_2_12 + 3 store_2_12 + 400 setup_2_13 + 0 make_2_13 + 3 store_2_13
  + 400 setup_2_14 + 0 make_2_14 + 3 store_2_14 + 400 setup_2_15 + 0 make_2_15 + 3 store_2_15 + 400 setup_2_16
  + 0 make_2_16 + 3 store_2_16 + 700 setup_3_1 + 0 make_3_1 + 2 store_3_1 + 700 setup_3_2 + 0 make_3_2
  + 2 store_3_2 + 700 setup_3_3 + 0 make_3_3 + 2 store_3_3 + 700 setup_3_4 + 0 make_3_4 + 2 store_3_4 + 700 setup_3_5
  + 0 make_3_5 + 2 store_3_5 + 700 setup_3_6 + 0 make_3_6 + 2 store_3_6 + 700 setup_3_7 + 0 make_3_7 + 2 store_3_7
  + 700 setup_3_8 + 0 make_3_8 + 2 store_3_8 + 700 setup_3_9 + 0 make_3_9 + 2 store_3_9 + 700 setup_3_10
  + 0 make_3_10 + 2 store_3_10 + 700 setup_3_11 + 0 make_3_11 + 2 store_3_11 + 700 setup_3_12 + 0 make_3_12
  + 2 store_3_12 + 700 setup_3_13 + 0 make_3_13 + 2 store_3_13 + 700 setup_3_14 + 0 make_3_14 + 2 store_3_14
  + 700 setup_3_15 + 0 make_3_15 + 2 store_3_15 + 700 setup_3_16 + 0 make_3_16 + 2 store_3_16 + 500 setup_4_1
  + 0 make_4_1 + 2 store_4_1 + 500 setup_4_2 + 0 make_4_2 + 2 store_4_2 + 500 setup_4_3 + 0 make_4_3 + 2 store_4_3
  + 500 setup_4_4 + 0 make_4_4 + 2 store_4_4 + 500 setup_4_5 + 0 make_4_5 + 2 store_4_5 + 500 setup_4_6
  + 0 make_4_6 + 2 store_4_6 + 500 setup_4_7 + 0 make_4_7 + 2 store_4_7 + 500 setup_4_8 + 0 make_4_8 + 2 store_4_8
  + 500 setup_4_9 + 0 make_4_9 + 2 store_4_9 + 500 setup_4_10 + 0 make_4_10 + 2 store_4_10 + 500 setup_4_11
  + 0 make_4_11 + 2 store_4_11 + 500 setup_4_12 + 0 make_4_12 + 2 store_4_12 + 500 setup_4_13 + 0 make_4_13
  + 2 store_4_13 + 500 setup_4_14 + 0 make_4_14 + 2 store_4_14 + 500 setup_4_15 + 0 make_4_15 + 2 store_4_15
  + 500 setup_4_16 + 0 make_4_16 + 2 store_4_16 + 500 setup_5_1 + 0 make_5_1 + 2 store_5_1 + 500 setup_5_2
  + 0 make_5_2 + 2 store_5_2 + 500 setup_5_3 + 0 make_5_3 + 2 store_5_3 + 500 setup_5_4 + 0 make_5_4 + 2 store_5_4
  + 500 setup_5_5 + 0 make_5_5 + 2 store_5_5 + 500 setup_5_6 + 0 make_5_6 + 2 store_5_6 + 500 setup_5_7
  + 0 make_5_7 + 2 store_5_7 + 500 setup_5_8 + 0 make_5_8 + 2 store_5_8 + 500 setup_5_9 + 0 make_5_9 + 2 store_5_9
  + 500 setup_5_10 + 0 make_5_10 + 2 store_5_10 + 500 setup_5_11 + 0 make_5_11 + 2 store_5_11 + 500 setup_5_12
  + 0 make_5_12 + 2 store_5_12 + 500 setup_5_13 + 0 make_5_13 + 2 store_5_13 + 500 setup_5_14 + 0 make_5_14
  + 2 store_5_14 + 500 setup_5_15 + 0 make_5_15 + 2 store_5_15 + 500 setup_5_16 + 0 make_5_16 + 2 store_5_16
  + 300 setup_6_1 + 0 make_6_1 + 2 store_6_1 + 300 setup_6_2 + 0 make_6_2 + 2 store_6_2 + 300 setup_6_3
  + 0 make_6_3 + 2 store_6_3 + 300 setup_6_4 + 0 make_6_4 + 2 store_6_4 + 300 setup_6_5 + 0 make_6_5 + 2 store_6_5
  + 300 setup_6_6 + 0 make_6_6 + 2 store_6_6 + 300 setup_6_7 + 0 make_6_7 + 2 store_6_7 + 300 setup_6_8
  + 0 make_6_8 + 2 store_6_8 + 300 setup_6_9 + 0 make_6_9 + 2 store_6_9 + 300 setup_6_10 + 0 make_6_10
  + 2 store_6_10 + 300 setup_6_11 + 0 make_6_11 + 2 store_6_11 + 300 setup_6_12 + 0 make_6_12 + 2 store_6_12
  + 300 setup_6_13 + 0 make_6_13 + 2 store_6_13 + 300 setup_6_14 + 0 make_6_14 + 2 store_6_14 + 300 setup_6_15
  + 0 make_6_15 + 2 store_6_15 + 300 setup_6_16 + 0 make_6_16 + 2 store_6_16 + 700 setup_7_1 + 0 make_7_1
  + 1 store_7_1 + 700 setup_7_2 + 0 make_7_2 + 1 store_7_2 + 700 setup_7_3 + 0 make_7_3 + 1 store_7_3 + 700 setup_7_4
  + 0 make_7_4 + 1 store_7_4 + 700 setup_7_5 + 0 make_7_5 + 1 store_7_5 + 700 setup_7_6 + 0 make_7_6 + 1 store_7_6
  + 700 setup_7_7 + 0 make_7_7 + 1 store_7_7 + 700 setup_7_8 + 0 make_7_8 + 1 store_7_8 + 700 setup_7_9
  + 0 make_7_9 + 1 store_7_9 + 700 setup_7_10 + 0 make_7_10 + 1 store_7_10 + 700 setup_7_11 + 0 make_7_11
  + 1 store_7_11 + 700 setup_7_12 + 0 make_7_12 + 1 store_7_12 + 700 setup_7_13 + 0 make_7_13 + 1 store_7_13
  + 700 setup_7_14 + 0 make_7_14 + 1 store_7_14 + 700 setup_7_15 + 0 make_7_15 + 1 store_7_15 + 700 setup_7_16
  + 0 make_7_16 + 1 store_7_16 + 750 setup_8_1 + 0 make_8_1 + 2 store_8_1 + 750 setup_8_2 + 0 make_8_2
  + 2 store_8_2 + 750 setup_8_3 + 0 make_8_3 + 2 store_8_3 + 750 setup_8_4 + 0 make_8_4 + 2 store_8_4 + 750 setup_8_5
  + 0 make_8_5 + 2 store_8_5 + 750 setup_8_6 + 0 make_8_6 + 2 store_8_6 + 750 setup_8_7 + 0 make_8_7 + 2 store_8_7
  + 750 setup_8_8 + 0 make_8_8 + 2 store_8_8 + 750 setup_8_9 + 0 make_8_9 + 2 store_8_9 + 750 setup_8_10
  + 0 make_8_10 + 2 store_8_10 + 750 setup_8_11 + 0 make_8_11 + 2 store_8_11 + 750 setup_8_12 + 0 make_8_12
  + 2 store_8_12 + 750 setup_8_13 + 0 make_8_13 + 2 store_8_13 + 750 setup_8_14 + 0 make_8_14 + 2 store_8_14
  + 750 setup_8_15 + 0 make_8_15 + 2 store_8_15 + 750 setup_8_16 + 0 make_8_16 + 2 store_8_16 + 25 overtime_1
  + 25 overtime_2 + 25 overtime_3 + 25 overtime_4 + 25 overtime_5 + 25 overtime_6 + 25 overtime_7 + 25 overtime_8
  + 25 overtime_9 + 25 overtime_10 + 25 overtime_11 + 25 overtime_12 + 25 overtime_13 + 25 overtime_14
  + 25 overtime_15 + 25 overtime_16
Subject To
 demand_1_1: + 1 make_1_1 - 1 store_1_1 = 97
 needs_setup_1_1: - 1436 setup_1_1 + 1 make_1_1 <= 0
 demand_1_2: + 1 store_1_1 + 1 make_1_2 - 1 store_1_2 = 101
 needs_setup_1_2: - 1339 setup_1_2 + 1 make_1_2 <= 0
 demand_1_3: + 1 store_1_2 + 1 make_1_3 - 1 store_1_3 = 64
 needs_setup_1_3: - 1238 setup_1_3 + 1 make_1_3 <= 0
 demand_1_4: + 1 store_1_3 + 1 make_1_4 - 1 store_1_4 = 118
 needs_setup_1_4: - 1174 setup_1_4 + 1 make_1_4 <= 0
 demand_1_5: + 1 store_1_4 + 1 make_1_5 - 1 store_1_5 = 38
 needs_setup_1_5: - 1056 setup_1_5 + 1 make_1_5 <= 0
 demand_1_6: + 1 store_1_5 + 1 make_1_6 - 1 store_1_6 = 128
 needs_setup_1_6: - 1018 setup_1_6 + 1 make_1_6 <= 0
 demand_1_7: + 1 store_1_6 + 1 make_1_7 - 1 store_1_7 = 108
 needs_setup_1_7: - 890 setup_1_7 + 1 make_1_7 <= 0
 demand_1_8: + 1 store_1_7 + 1 make_1_8 - 1 store_1_8 = 111
 needs_setup_1_8: - 782 setup_1_8 + 1 make_1_8 <= 0
 demand_1_9: + 1 store_1_8 + 1 make_1_9 - 1 store_1_9 = 103
 needs_setup_1_9: - 671 setup_1_9 + 1 make_1_9 <= 0
 demand_1_10: + 1 store_1_9 + 1 make_1_10 - 1 store_1_10 = 24
 needs_setup_1_10: - 568 setup_1_10 + 1 make_1_10 <= 0
 demand_1_11: + 1 store_1_10 + 1 make_1_11 - 1 store_1_11 = 104
 needs_setup_1_11: - 544 setup_1_11 + 1 make_1_11 <= 0
 demand_1_12: + 1 store_1_11 + 1 make_1_12 - 1 store_1_12 = 46
 needs_setup_1_12: - 440 setup_1_12 + 1 make_1_12 <= 0
 demand_1_13: + 1 store_1_12 + 1 make_1_13 - 1 store_1_13 = 106
 needs_setup_1_13: - 394 setup_1_13 + 1 make_1_13 <= 0
 demand_1_14: + 1 store_1_13 + 1 make_1_14 - 1 store_1_14 = 101
 needs_setup_1_14: - 288 setup_1_14 + 1 make_1_14 <= 0
 demand_1_15: + 1 store_1_14 + 1 make_1_15 - 1 store_1_15 = 114
 needs_setup_1_15: - 187 setup_1_15 + 1 make_1_15 <= 0
 demand_1_16: + 1 store_1_15 + 1 make_1_16 - 1 store_1_16 = 73
 needs_setup_1_16: - 73 setup_1_16 + 1 make_1_16 <= 0
 demand_2_1: + 1 make_2_1 - 1 store_2_1 = 53
 needs_setup_2_1: - 1273 setup_2_1 + 1 make_2_1 <= 0
 demand_2_2: + 1 store_2_1 + 1 make_2_2 - 1 store_2_2 = 101
 needs_setup_2_2: - 1220 setup_2_2 + 1 make_2_2 <= 0
 demand_2_3: + 1 store_2_2 + 1 make_2_3 - 1 store_2_3 = 49
 needs_setup_2_3: - 1119 setup_2_3 + 1 make_2_3 <= 0
 demand_2_4: + 1 store_2_3 + 1 make_2_4 - 1 store_2_4 = 116
 needs_setup_2_4: - 1070 setup_2_4 + 1 make_2_4 <= 0
 demand_2_5: + 1 store_2_4 + 1 make_2_5 - 1 store_2_5 = 88
 needs_setup_2_5: - 954 setup_2_5 + 1 make_2_5 <= 0
 demand_2_6: + 1 store_2_5 + 1 make_2_6 - 1 store_2_6 = 83
 needs_setup_2_6: - 866 setup_2_6 + 1 make_2_6 <= 0
 demand_2_7: + 1 store_2_6 + 1 make_2_7 - 1 store_2_7 = 81
 needs_setup_2_7: - 783 setup_2_7 + 1 make_2_7 <= 0
 demand_2_8: + 1 store_2_7 + 1 make_2_8 - 1 store_2_8 = 22
 needs_setup_2_8: - 702 setup_2_8 + 1 make_2_8 <= 0
 demand_2_9: + 1 store_2_8 + 1 make_2_9 - 1 store_2_9 = 79
 needs_setup_2_9: - 680 setup_2_9 + 1 make_2_9 <= 0
 demand_2_10: + 1 store_2_9 + 1 make_2_10 - 1 store_2_10 = 56
 needs_setup_2_10: - 601 setup_2_10 + 1 make_2_10 <= 0
 demand_2_11: + 1 store_2_10 + 1 make_2_11 - 1 store_2_11 = 83
 needs_setup_2_11: - 545 setup_2_11 + 1 make_2_11 <= 0
 demand_2_12: + 1 store_2_11 + 1 make_2_12 - 1 store_2_12 = 20
 needs_setup_2_12: - 462 setup_2_12 + 1 make_2_12 <= 0
 demand_2_13: + 1 store_2_12 + 1 make_2_13 - 1 store_2_13 = 103
 needs_setup_2_13: - 442 setup_2_13 + 1 make_2_13 <= 0
 demand_2_14: + 1 store_2_13 + 1 make_2_14 - 1 store_2_14 = 125
 needs_setup_2_14: - 339 setup_2_14 + 1 make_2_14 <= 0
 demand_2_15: + 1 store_2_14 + 1 make_2_15 - 1 store_2_15 = 127
 needs_setup_2_15: - 214 setup_2_15 + 1 make_2_15 <= 0
 demand_2_16: + 1 store_2_15 + 1 make_2_16 - 1 store_2_16 = 87
 needs_setup_2_16: - 87 setup_2_16 + 1 make_2_16 <= 0
 demand_3_1: + 1 make_3_1 - 1 store_3_1 = 53
 needs_setup_3_1: - 1165 setup_3_1 + 1 make_3_1 <= 0
 demand_3_2: + 1 store_3_1 + 1 make_3_2 - 1 store_3_2 = 54
 needs_setup_3_2: - 1112 setup_3_2 + 1 make_3_2 <= 0
 demand_3_3: + 1 store_3_2 + 1 make_3_3 - 1 store_3_3 = 49
 needs_setup_3_3: - 1058 setup_3_3 + 1 make_3_3 <= 0
 demand_3_4: + 1 store_3_3 + 1 make_3_4 - 1 store_3_4 = 119
 needs_setup_3_4: - 1009 setup_3_4 + 1 make_3_4 <= 0
 demand_3_5: + 1 store_3_4 + 1 make_3_5 - 1 store_3_5 = 39
 needs_setup_3_5: - 890 setup_3_5 + 1 make_3_5 <= 0
 demand_3_6: + 1 store_3_5 + 1 make_3_6 - 1 store_3_6 = 60
 needs_setup_3_6: - 851 setup_3_6 + 1 make_3_6 <= 0
 demand_3_7: + 1 store_3_6 + 1 make_3_7 - 1 store_3_7 = 91
 needs_setup_3_7: - 791 setup_3_7 + 1 make_3_7 <= 0
 demand_3_8: + 1 store_3_7 + 1 make_3_8 - 1 store_3_8 = 77
 needs_setup_3_8: - 700 setup_3_8 + 1 make_3_8 <= 0
 demand_3_9: + 1 store_3_8 + 1 make_3_9 - 1 store_3_9 = 69
 needs_setup_3_9: - 623 setup_3_9 + 1 make_3_9 <= 0
 demand_3_10: + 1 store_3_9 + 1 make_3_10 - 1 store_3_10 = 129
 needs_setup_3_10: - 554 setup_3_10 + 1 make_3_10 <= 0
 demand_3_11: + 1 store_3_10 + 1 make_3_11 - 1 store_3_11 = 54
 needs_setup_3_11: - 425 setup_3_11 + 1 make_3_11 <= 0
 demand_3_12: + 1 store_3_11 + 1 make_3_12 - 1 store_3_12 = 21
 needs_setup_3_12: - 371 setup_3_12 + 1 make_3_12 <= 0
 demand_3_13: + 1 store_3_12 + 1 make_3_13 - 1 store_3_13 = 52
 needs_setup_3_13: - 350 setup_3_13 + 1 make_3_13 <= 0
 demand_3_14: + 1 store_3_13 + 1 make_3_14 - 1 store_3_14 = 129
 needs_setup_3_14: - 298 setup_3_14 + 1 make_3_14 <= 0
 demand_3_15: + 1 store_3_14 + 1 make_3_15 - 1 store_3_15 = 87
 needs_setup_3_15: - 169 setup_3_15 + 1 make_3_15 <= 0
 demand_3_16: + 1 store_3_15 + 1 make_3_16 - 1 store_3_16 = 82
 needs_setup_3_16: - 82 setup_3_16 + 1 make_3_16 <= 0
 demand_4_1: + 1 make_4_1 - 1 store_4_1 = 49
 needs_setup_4_1: - 997 setup_4_1 + 1 make_4_1 <= 0
 demand_4_2: + 1 store_4_1 + 1 make_4_2 - 1 store_4_2 = 91
 needs_setup_4_2: - 948 setup_4_2 + 1 make_4_2 <= 0
 demand_4_3: + 1 store_4_2 + 1 make_4_3 - 1 store_4_3 = 110
 needs_setup_4_3: - 857 setup_4_3 + 1 make_4_3 <= 0
 demand_4_4: + 1 store_4_3 + 1 make_4_4 - 1 store_4_4 = 29
 needs_setup_4_4: - 747 setup_4_4 + 1 make_4_4 <= 0
 demand_4_5: + 1 store_4_4 + 1 make_4_5 - 1 store_4_5 = 27
 needs_setup_4_5: - 718 setup_4_5 + 1 make_4_5 <= 0
 demand_4_6: + 1 store_4_5 + 1 make_4_6 - 1 store_4_6 = 96
 needs_setup_4_6: - 691 setup_4_6 + 1 make_4_6 <= 0
 demand_4_7: + 1 store_4_6 + 1 make_4_7 - 1 store_4_7 = 21
 needs_setup_4_7: - 595 setup_4_7 + 1 make_4_7 <= 0
 demand_4_8: + 1 store_4_7 + 1 make_4_8 - 1 store_4_8 = 21
 needs_setup_4_8: - 574 setup_4_8 + 1 make_4_8 <= 0
 demand_4_9: + 1 store_4_8 + 1 make_4_9 - 1 store_4_9 = 56
 needs_setup_4_9: - 553 setup_4_9 + 1 make_4_9 <= 0
 demand_4_10: + 1 store_4_9 + 1 make_4_10 - 1 store_4_10 = 69
 needs_setup_4_10: - 497 setup_4_10 + 1 make_4_10 <= 0
 demand_4_11: + 1 store_4_10 + 1 make_4_11 - 1 store_4_11 = 64
 needs_setup_4_11: - 428 setup_4_11 + 1 make_4_11 <= 0
 demand_4_12: + 1 store_4_11 + 1 make_4_12 - 1 store_4_12 = 96
 needs_setup_4_12: - 364 setup_4_12 + 1 make_4_12 <= 0
 demand_4_13: + 1 store_4_12 + 1 make_4_13 - 1 store_4_13 = 93
 needs_setup_4_13: - 268 setup_4_13 + 1 make_4_13 <= 0
 demand_4_14: + 1 store_4_13 + 1 make_4_14 - 1 store_4_14 = 109
 needs_setup_4_14: - 175 setup_4_14 + 1 make_4_14 <= 0
 demand_4_15: + 1 store_4_14 + 1 make_4_15 - 1 store_4_15 = 23
 needs_setup_4_15: - 66 setup_4_15 + 1 make_4_15 <= 0
 demand_4_16: + 1 store_4_15 + 1 make_4_16 - 1 store_4_16 = 43
 needs_setup_4_16: - 43 setup_4_16 + 1 make_4_16 <= 0
 demand_5_1: + 1 make_5_1 - 1 store_5_1 = 34
 needs_setup_5_1: - 1109 setup_5_1 + 1 make_5_1 <= 0
 demand_5_2: + 1 store_5_1 + 1 make_5_2 - 1 store_5_2 = 37
 needs_setup_5_2: - 1075 setup_5_2 + 1 make_5_2 <= 0
 demand_5_3: + 1 store_5_2 + 1 make_5_3 - 1 store_5_3 = 114
 needs_setup_5_3: - 1038 setup_5_3 + 1 make_5_3 <= 0
 demand_5_4: + 1 store_5_3 + 1 make_5_4 - 1 store_5_4 = 70
 needs_setup_5_4: - 924 setup_5_4 + 1 make_5_4 <= 0
 demand_5_5: + 1 store_5_4 + 1 make_5_5 - 1 store_5_5 = 68
 needs_setup_5_5: - 854 setup_5_5 + 1 make_5_5 <= 0
 demand_5_6: + 1 store_5_5 + 1 make_5_6 - 1 store_5_6 = 102
 needs_setup_5_6: - 786 setup_5_6 + 1 make_5_6 <= 0
 demand_5_7: + 1 store_5_6 + 1 make_5_7 - 1 store_5_7 = 126
 needs_setup_5_7: - 684 setup_5_7 + 1 make_5_7 <= 0
 demand_5_8: + 1 store_5_7 + 1 make_5_8 - 1 store_5_8 = 41
 needs_setup_5_8: - 558 setup_5_8 + 1 make_5_8 <= 0
 demand_5_9: + 1 store_5_8 + 1 make_5_9 - 1 store_5_9 = 24
 needs_setup_5_9: - 517 setup_5_9 + 1 make_5_9 <= 0
 demand_5_10: + 1 store_5_9 + 1 make_5_10 - 1 store_5_10 = 40
 needs_setup_5_10: - 493 setup_5_10 + 1 make_5_10 <= 0
 demand_5_11: + 1 store_5_10 + 1 make_5_11 - 1 store_5_11 = 62
 needs_setup_5_11: - 453 setup_5_11 + 1 make_5_11 <= 0
 demand_5_12: + 1 store_5_11 + 1 make_5_12 - 1 store_5_12 = 44
 needs_setup_5_12: - 391 setup_5_12 + 1 make_5_12 <= 0
 demand_5_13: + 1 store_5_12 + 1 make_5_13 - 1 store_5_13 = 34
 needs_setup_5_13: - 347 setup_5_13 + 1 make_5_13 <= 0
 demand_5_14: + 1 store_5_13 + 1 make_5_14 - 1 store_5_14 = 125
 needs_setup_5_14: - 313 setup_5_14 + 1 make_5_14 <= 0
 demand_5_15: + 1 store_5_14 + 1 make_5_15 - 1 store_5_15 = 125
 needs_setup_5_15: - 188 setup_5_15 + 1 make_5_15 <= 0
 demand_5_16: + 1 store_5_15 + 1 make_5_16 - 1 store_5_16 = 63
 needs_setup_5_16: - 63 setup_5_16 + 1 make_5_16 <= 0
 demand_6_1: + 1 make_6_1 - 1 store_6_1 = 69
 needs_setup_6_1: - 1166 setup_6_1 + 1 make_6_1 <= 0
 demand_6_2: + 1 store_6_1 + 1 make_6_2 - 1 store_6_2 = 34
 needs_setup_6_2: - 1097 setup_6_2 + 1 make_6_2 <= 0
 demand_6_3: + 1 store_6_2 + 1 make_6_3 - 1 store_6_3 = 24
 needs_setup_6_3: - 1063 setup_6_3 + 1 make_6_3 <= 0
 demand_6_4: + 1 store_6_3 + 1 make_6_4 - 1 store_6_4 = 113
 needs_setup_6_4: - 1039 setup_6_4 + 1 make_6_4 <= 0
 demand_6_5: + 1 store_6_4 + 1 make_6_5 - 1 store_6_5 = 120
 needs_setup_6_5: - 926 setup_6_5 + 1 make_6_5 <= 0
 demand_6_6: + 1 store_6_5 + 1 make_6_6 - 1 store_6_6 = 61
 needs_setup_6_6: - 806 setup_6_6 + 1 make_6_6 <= 0
 demand_6_7: + 1 store_6_6 + 1 make_6_7 - 1 store_6_7 = 41
 needs_setup_6_7: - 745 setup_6_7 + 1 make_6_7 <= 0
 demand_6_8: + 1 store_6_7 + 1 make_6_8 - 1 store_6_8 = 75
 needs_setup_6_8: - 704 setup_6_8 + 1 make_6_8 <= 0
 demand_6_9: + 1 store_6_8 + 1 make_6_9 - 1 store_6_9 = 91
 needs_setup_6_9: - 629 setup_6_9 + 1 make_6_9 <= 0
 demand_6_10: + 1 store_6_9 + 1 make_6_10 - 1 store_6_10 = 74
 needs_setup_6_10: - 538 setup_6_10 + 1 make_6_10 <= 0
 demand_6_11: + 1 store_6_10 + 1 make_6_11 - 1 store_6_11 = 29
 needs_setup_6_11: - 464 setup_6_11 + 1 make_6_11 <= 0
 demand_6_12: + 1 store_6_11 + 1 make_6_12 - 1 store_6_12 = 71
 needs_setup_6_12: - 435 setup_6_12 + 1 make_6_12 <= 0
 demand_6_13: + 1 store_6_12 + 1 make_6_13 - 1 store_6_13 = 107
 needs_setup_6_13: - 364 setup_6_13 + 1 make_6_13 <= 0
 demand_6_14: + 1 store_6_13 + 1 make_6_14 - 1 store_6_14 = 43
 needs_setup_6_14: - 257 setup_6_14 + 1 make_6_14 <= 0
 demand_6_15: + 1 store_6_14 + 1 make_6_15 - 1 store_6_15 = 96
 needs_setup_6_15: - 214 setup_6_15 + 1 make_6_15 <= 0
 demand_6_16: + 1 store_6_15 + 1 make_6_16 - 1 store_6_16 = 118
 needs_setup_6_16: - 118 setup_6_16 + 1 make_6_16 <= 0
 demand_7_1: + 1 make_7_1 - 1 store_7_1 = 82
 needs_setup_7_1: - 1175 setup_7_1 + 1 make_7_1 <= 0
 demand_7_2: + 1 store_7_1 + 1 make_7_2 - 1 store_7_2 = 83
 needs_setup_7_2: - 1093 setup_7_2 + 1 make_7_2 <= 0
 demand_7_3: + 1 store_7_2 + 1 make_7_3 - 1 store_7_3 = 43
 needs_setup_7_3: - 1010 setup_7_3 + 1 make_7_3 <= 0
 demand_7_4: + 1 store_7_3 + 1 make_7_4 - 1 store_7_4 = 72
 needs_setup_7_4: - 967 setup_7_4 + 1 make_7_4 <= 0
 demand_7_5: + 1 store_7_4 + 1 make_7_5 - 1 store_7_5 = 107
 needs_setup_7_5: - 895 setup_7_5 + 1 make_7_5 <= 0
 demand_7_6: + 1 store_7_5 + 1 make_7_6 - 1 store_7_6 = 65
 needs_setup_7_6: - 788 setup_7_6 + 1 make_7_6 <= 0
 demand_7_7: + 1 store_7_6 + 1 make_7_7 - 1 store_7_7 = 48
 needs_setup_7_7: - 723 setup_7_7 + 1 make_7_7 <= 0
 demand_7_8: + 1 store_7_7 + 1 make_7_8 - 1 store_7_8 = 59
 needs_setup_7_8: - 675 setup_7_8 + 1 make_7_8 <= 0
 demand_7_9: + 1 store_7_8 + 1 make_7_9 - 1 store_7_9 = 45
 needs_setup_7_9: - 616 setup_7_9 + 1 make_7_9 <= 0
 demand_7_10: + 1 store_7_9 + 1 make_7_10 - 1 store_7_10 = 86
 needs_setup_7_10: - 571 setup_7_10 + 1 make_7_10 <= 0
 demand_7_11: + 1 store_7_10 + 1 make_7_11 - 1 store_7_11 = 107
 needs_setup_7_11: - 485 setup_7_11 + 1 make_7_11 <= 0
 demand_7_12: + 1 store_7_11 + 1 make_7_12 - 1 store_7_12 = 88
 needs_setup_7_12: - 378 setup_7_12 + 1 make_7_12 <= 0
 demand_7_13: + 1 store_7_12 + 1 make_7_13 - 1 store_7_13 = 110
 needs_setup_7_13: - 290 setup_7_13 + 1 make_7_13 <= 0
 demand_7_14: + 1 store_7_13 + 1 make_7_14 - 1 store_7_14 = 39
 needs_setup_7_14: - 180 setup_7_14 + 1 make_7_14 <= 0
 demand_7_15: + 1 store_7_14 + 1 make_7_15 - 1 store_7_15 = 105
 needs_setup_7_15: - 141 setup_7_15 + 1 make_7_15 <= 0
 demand_7_16: + 1 store_7_15 + 1 make_7_16 - 1 store_7_16 = 36
 needs_setup_7_16: - 36 setup_7_16 + 1 make_7_16 <= 0
 demand_8_1: + 1 make_8_1 - 1 store_8_1 = 58
 needs_setup_8_1: - 1372 setup_8_1 + 1 make_8_1 <= 0
 demand_8_2: + 1 store_8_1 + 1 make_8_2 - 1 store_8_2 = 39
 needs_setup_8_2: - 1314 setup_8_2 + 1 make_8_2 <= 0
 demand_8_3: + 1 store_8_2 + 1 make_8_3 - 1 store_8_3 = 123
 needs_setup_8_3: - 1275 setup_8_3 + 1 make_8_3 <= 0
 demand_8_4: + 1 store_8_3 + 1 make_8_4 - 1 store_8_4 = 101
 needs_setup_8_4: - 1152 setup_8_4 + 1 make_8_4 <= 0
 demand_8_5: + 1 store_8_4 + 1 make_8_5 - 1 store_8_5 = 127
 needs_setup_8_5: - 1051 setup_8_5 + 1 make_8_5 <= 0
 demand_8_6: + 1 store_8_5 + 1 make_8_6 - 1 store_8_6 = 102
 needs_setup_8_6: - 924 setup_8_6 + 1 make_8_6 <= 0
 demand_8_7: + 1 store_8_6 + 1 make_8_7 - 1 store_8_7 = 122
 needs_setup_8_7: - 822 setup_8_7 + 1 make_8_7 <= 0
 demand_8_8: + 1 store_8_7 + 1 make_8_8 - 1 store_8_8 = 121
 needs_setup_8_8: - 700 setup_8_8 + 1 make_8_8 <= 0
 demand_8_9: + 1 store_8_8 + 1 make_8_9 - 1 store_8_9 = 55
 needs_setup_8_9: - 579 setup_8_9 + 1 make_8_9 <= 0
 demand_8_10: + 1 store_8_9 + 1 make_8_10 - 1 store_8_10 = 59
 needs_setup_8_10: - 524 setup_8_10 + 1 make_8_10 <= 0
 demand_8_11: + 1 store_8_10 + 1 make_8_11 - 1 store_8_11 = 64
 needs_setup_8_11: - 465 setup_8_11 + 1 make_8_11 <= 0
 demand_8_12: + 1 store_8_11 + 1 make_8_12 - 1 store_8_12 = 129
 needs_setup_8_12: - 401 setup_8_12 + 1 make_8_12 <= 0
 demand_8_13: + 1 store_8_12 + 1 make_8_13 - 1 store_8_13 = 85
 needs_setup_8_13: - 272 setup_8_13 + 1 make_8_13 <= 0
 demand_8_14: + 1 store_8_13 + 1 make_8_14 - 1 store_8_14 = 106
 needs_setup_8_14: - 187 setup_8_14 + 1 make_8_14 <= 0
 demand_8_15: + 1 store_8_14 + 1 make_8_15 - 1 store_8_15 = 24
 needs_setup_8_15: - 81 setup_8_15 + 1 make_8_15 <= 0
 demand_8_16: + 1 store_8_15 + 1 make_8_16 - 1 store_8_16 = 57
 needs_setup_8_16: - 57 setup_8_16 + 1 make_8_16 <= 0
 machine_1: + 44 setup_1_1 + 1 make_1_1 + 11 setup_2_1 + 1 make_2_1 + 31 setup_3_1 + 1 make_3_1 + 14 setup_4_1 + 1 make_4_1
  + 34 setup_5_1 + 1 make_5_1 + 14 setup_6_1 + 1 make_6_1 + 18 setup_7_1 + 1 make_7_1 + 23 setup_8_1 + 1 make_8_1
  - 1 overtime_1 <= 780
 machine_2: + 44 setup_1_2 + 1 make_1_2 + 11 setup_2_2 + 1 make_2_2 + 31 setup_3_2 + 1 make_3_2 + 14 setup_4_2 + 1 make_4_2
  + 34 setup_5_2 + 1 make_5_2 + 14 setup_6_2 + 1 make_6_2 + 18 setup_7_2 + 1 make_7_2 + 23 setup_8_2 + 1 make_8_2
  - 1 overtime_2 <= 780
 machine_3: + 44 setup_1_3 + 1 make_1_3 + 11 setup_2_3 + 1 make_2_3 + 31 setup_3_3 + 1 make_3_3 + 14 setup_4_3 + 1 make_4_3
  + 34 setup_5_3 + 1 make_5_3 + 14 setup_6_3 + 1 make_6_3 + 18 setup_7_3 + 1 make_7_3 + 23 setup_8_3 + 1 make_8_3
  - 1 overtime_3 <= 780
 machine_4: + 44 setup_1_4 + 1 make_1_4 + 11 setup_2_4 + 1 make_2_4 + 31 setup_3_4 + 1 make_3_4 + 14 setup_4_4 + 1 make_4_4
  + 34 setup_5_4 + 1 make_5_4 + 14 setup_6_4 + 1 make_6_4 + 18 setup_7_4 + 1 make_7_4 + 23 setup_8_4 + 1 make_8_4
  - 1 overtime_4 <= 780
 machine_5: + 44 setup_1_5 + 1 make_1_5 + 11 setup_2_5 + 1 make_2_5 + 31 setup_3_5 + 1 make_3_5 + 14 setup_4_5 + 1 make_4_5
  + 34 setup_5_5 + 1 make_5_5 + 14 setup_6_5 + 1 make_6_5 + 18 setup_7_5 + 1 make_7_5 + 23 setup_8_5 + 1 make_8_5
  - 1 overtime_5 <= 780
 machine_6: + 44 setup_1_6 + 1 make_1_6 + 11 setup_2_6 + 1 make_2_6 + 31 setup_3_6 + 1 make_3_6 + 14 setup_4_6 + 1 make_4_6
  + 34 setup_5_6 + 1 make_5_6 + 14 setup_6_6 + 1 make_6_6 + 18 setup_7_6 + 1 make_7_6 + 23 setup_8_6 + 1 make_8_6
  - 1 overtime_6 <= 780
 machine_7: + 44 setup_1_7 + 1 make_1_7 + 11 setup_2_7 + 1 make_2_7 + 31 setup_3_7 + 1 make_3_7 + 14 setup_4_7 + 1 make_4_7
  + 34 setup_5_7 + 1 make_5_7 + 14 setup_6_7 + 1 make_6_7 + 18 setup_7_7 + 1 make_7_7 + 23 setup_8_7 + 1 make_8_7
  - 1 overtime_7 <= 780
 machine_8: + 44 setup_1_8 + 1 make_1_8 + 11 setup_2_8 + 1 make_2_8 + 31 setup_3_8 + 1 make_3_8 + 14 setup_4_8 + 1 make_4_8
  + 34 setup_5_8 + 1 make_5_8 + 14 setup_6_8 + 1 make_6_8 + 18 setup_7_8 + 1 make_7_8 + 23 setup_8_8 + 1 make_8_8
  - 1 overtime_8 <= 780
 machine_9: + 44 setup_1_9 + 1 make_1_9 + 11 setup_2_9 + 1 make_2_9 + 31 setup_3_9 + 1 make_3_9 + 14 setup_4_9 + 1 make_4_9
  + 34 setup_5_9 + 1 make_5_9 + 14 setup_6_9 + 1 make_6_9 + 18 setup_7_9 + 1 make_7_9 + 23 setup_8_9 + 1 make_8_9
  - 1 overtime_9 <= 780
 machine_10: + 44 setup_1_10 + 1 make_1_10 + 11 setup_2_10 + 1 make_2_10 + 31 setup_3_10 + 1 make_3_10 + 14 setup_4_10
  + 1 make_4_10 + 34 setup_5_10 + 1 make_5_10 + 14 setup_6_10 + 1 make_6_10 + 18 setup_7_10 + 1 make_7_10
  + 23 setup_8_10 + 1 make_8_10 - 1 overtime_10 <= 780
 machine_11: + 44 setup_1_11 + 1 make_1_11 + 11 setup_2_11 + 1 make_2_11 + 31 setup_3_11 + 1 make_3_11 + 14 setup_4_11
  + 1 make_4_11 + 34 setup_5_11 + 1 make_5_11 + 14 setup_6_11 + 1 make_6_11 + 18 setup_7_11 + 1 make_7_11
  + 23 setup_8_11 + 1 make_8_11 - 1 overtime_11 <= 780
 machine_12: + 44 setup_1_12 + 1 make_1_12 + 11 setup_2_12 + 1 make_2_12 + 31 setup_3_12 + 1 make_3_12 + 14 setup_4_12
  + 1 make_4_12 + 34 setup_5_12 + 1 make_5_12 + 14 setup_6_12 + 1 make_6_12 + 18 setup_7_12 + 1 make_7_12
  + 23 setup_8_12 + 1 make_8_12 - 1 overtime_12 <= 780
 machine_13: + 44 setup_1_13 + 1 make_1_13 + 11 setup_2_13 + 1 make_2_13 + 31 setup_3_13 + 1 make_3_13 + 14 setup_4_13
  + 1 make_4_13 + 34 setup_5_13 + 1 make_5_13 + 14 setup_6_13 + 1 make_6_13 + 18 setup_7_13 + 1 make_7_13
  + 23 setup_8_13 + 1 make_8_13 - 1 overtime_13 <= 780
 machine_14: + 44 setup_1_14 + 1 make_1_14 + 11 setup_2_14 + 1 make_2_14 + 31 setup_3_14 + 1 make_3_14 + 14 setup_4_14
  + 1 make_4_14 + 34 setup_5_14 + 1 make_5_14 + 14 setup_6_14 + 1 make_6_14 + 18 setup_7_14 + 1 make_7_14
  + 23 setup_8_14 + 1 make_8_14 - 1 overtime_14 <= 780
 machine_15: + 44 setup_1_15 + 1 make_1_15 + 11 setup_2_15 + 1 make_2_15 + 31 setup_3_15 + 1 make_3_15 + 14 setup_4_15
  + 1 make_4_15 + 34 setup_5_15 + 1 make_5_15 + 14 setup_6_15 + 1 make_6_15 + 18 setup_7_15 + 1 make_7_15
  + 23 setup_8_15 + 1 make_8_15 - 1 overtime_15 <= 780
 machine_16: + 44 setup_1_16 + 1 make_1_16 + 11 setup_2_16 + 1 make_2_16 + 31 setup_3_16 + 1 make_3_16 + 14 setup_4_16
  + 1 make_4_16 + 34 setup_5_16 + 1 make_5_16 + 14 setup_6_16 + 1 make_6_16 + 18 setup_7_16 + 1 make_7_16
  + 23 setup_8_16 + 1 make_8_16 - 1 overtime_16 <= 780
Bounds
 0 <= setup_1_1 <= 1
 0 <= setup_1_2 <= 1
 0 <= setup_1_3 <= 1
 0 <= setup_1_4 <= 1
 0 <= setup_1_5 <= 1
 0 <= setup_1_6 <= 1
 0 <= setup_1_7 <= 1
 0 <= setup_1_8 <= 1
 0 <= setup_1_9 <= 1
 0 <= setup_1_10 <= 1
 0 <= setup_1_11 <= 1
 0 <= setup_1_12 <= 1
 0 <= setup_1_13 <= 1
 0 <= setup_1_14 <= 1
 0 <= setup_1_15 <= 1
 0 <= setup_1_16 <= 1
 0 <= setup_2_1 <= 1
 0 <= setup_2_2 <= 1
 0 <= setup_2_3 <= 1
 0 <= setup_2_4 <= 1
 0 <= setup_2_5 <= 1
 0 <= setup_2_6 <= 1
 0 <= setup_2_7 <= 1
 0 <= setup_2_8 <= 1
 0 <= setup_2_9 <= 1
 0 <= setup_2_10 <= 1
 0 <= setup_2_11 <= 1
 0 <= setup_2_12 <= 1
 0 <= setup_2_13 <= 1
 0 <= setup_2_14 <= 1
 0 <= setup_2_15 <= 1
 0 <= setup_2_16 <= 1
 0 <= setup_3_1 <= 1
 0 <= setup_3_2 <= 1
 0 <= setup_3_3 <= 1
 0 <= setup_3_4 <= 1
 0 <= setup_3_5 <= 1
 0 <= setup_3_6 <= 1
 0 <= setup_3_7 <= 1
 0 <= setup_3_8 <= 1
 0 <= setup_3_9 <= 1
 0 <= setup_3_10 <= 1
 0 <= setup_3_11 <= 1
 0 <= setup_3_12 <= 1
 0 <= setup_3_13 <= 1
 0 <= setup_3_14 <= 1
 0 <= setup_3_15 <= 1
 0 <= setup_3_16 <= 1
 0 <= setup_4_1 <= 1
 0 <= setup_4_2 <= 1
 0 <= setup_4_3 <= 1
 0 <= setup_4_4 <= 1
 0 <= setup_4_5 <= 1
 0 <= setup_4_6 <= 1
 0 <= setup_4_7 <= 1
 0 <= setup_4_8 <= 1
 0 <= setup_4_9 <= 1
 0 <= setup_4_10 <= 1
 0 <= setup_4_11 <= 1
 0 <= setup_4_12 <= 1
 0 <= setup_4_13 <= 1
 0 <= setup_4_14 <= 1
 0 <= setup_4_15 <= 1
 0 <= setup_4_16 <= 1
 0 <= setup_5_1 <= 1
 0 <= setup_5_2 <= 1
 0 <= setup_5_3 <= 1
 0 <= setup_5_4 <= 1
 0 <= setup_5_5 <= 1
 0 <= setup_5_6 <= 1
 0 <= setup_5_7 <= 1
 0 <= setup_5_8 <= 1
 0 <= setup_5_9 <= 1
 0 <= setup_5_10 <= 1
 0 <= setup_5_11 <= 1
 0 <= setup_5_12 <= 1
 0 <= setup_5_13 <= 1
 0 <= setup_5_14 <= 1
 0 <= setup_5_15 <= 1
 0 <= setup_5_16 <= 1
 0 <= setup_6_1 <= 1
 0 <= setup_6_2 <= 1
 0 <= setup_6_3 <= 1
 0 <= setup_6_4 <= 1
 0 <= setup_6_5 <= 1
 0 <= setup_6_6 <= 1
 0 <= setup_6_7 <= 1
 0 <= setup_6_8 <= 1
 0 <= setup_6_9 <= 1
 0 <= setup_6_10 <= 1
 0 <= setup_6_11 <= 1
 0 <= setup_6_12 <= 1
 0 <= setup_6_13 <= 1
 0 <= setup_6_14 <= 1
 0 <= setup_6_15 <= 1
 0 <= setup_6_16 <= 1
 0 <= setup_7_1 <= 1
 0 <= setup_7_2 <= 1
 0 <= setup_7_3 <= 1
 0 <= setup_7_4 <= 1
 0 <= setup_7_5 <= 1
 0 <= setup_7_6 <= 1
 0 <= setup_7_7 <= 1
 0 <= setup_7_8 <= 1
 0 <= setup_7_9 <= 1
 0 <= setup_7_10 <= 1
 0 <= setup_7_11 <= 1
 0 <= setup_7_12 <= 1
 0 <= setup_7_13 <= 1
 0 <= setup_7_14 <= 1
 0 <= setup_7_15 <= 1
 0 <= setup_7_16 <= 1
 0 <= setup_8_1 <= 1
 0 <= setup_8_2 <= 1
 0 <= setup_8_3 <= 1
 0 <= setup_8_4 <= 1
 0 <= setup_8_5 <= 1
 0 <= setup_8_6 <= 1
 0 <= setup_8_7 <= 1
 0 <= setup_8_8 <= 1
 0 <= setup_8_9 <= 1
 0 <= setup_8_10 <= 1
 0 <= setup_8_11 <= 1
 0 <= setup_8_12 <= 1
 0 <= setup_8_13 <= 1
 0 <= setup_8_14 <= 1
 0 <= setup_8_15 <= 1
 0 <= setup_8_16 <= 1
General
 setup_1_1
 setup_1_2
 setup_1_3
 setup_1_4
 setup_1_5
 setup_1_6
 setup_1_7
 setup_1_8
 setup_1_9
 setup_1_10
 setup_1_11
 setup_1_12
 setup_1_13
 setup_1_14
 setup_1_15
 setup_1_16
 setup_2_1
 setup_2_2
 setup_2_3
 setup_2_4
 setup_2_5
 setup_2_6
 setup_2_7
 setup_2_8
 setup_2_9
 setup_2_10
 setup_2_11
 setup_2_12
 setup_2_13
 setup_2_14
 setup_2_15
 setup_2_16
 setup_3_1
 setup_3_2
 setup_3_3
 setup_3_4
 setup_3_5
 setup_3_6
 setup_3_7
 setup_3_8
 setup_3_9
 setup_3_10
 setup_3_11
 setup_3_12
 setup_3_13
 setup_3_14
 setup_3_15
 setup_3_16
 setup_4_1
 setup_4_2
 setup_4_3
 setup_4_4
 setup_4_5
 setup_4_6
 setup_4_7
 setup_4_8
 setup_4_9
 setup_4_10
 setup_4_11
 setup_4_12
 setup_4_13
 setup_4_14
 setup_4_15
 setup_4_16
 setup_5_1
 setup_5_2
 setup_5_3
 setup_5_4
 setup_5_5
 setup_5_6
 setup_5_7
 setup_5_8
 setup_5_9
 setup_5_10
 setup_5_11
 setup_5_12
 setup_5_13
 setup_5_14
 setup_5_15
 setup_5_16
 setup_6_1
 setup_6_2
 setup_6_3
 setup_6_4
 setup_6_5
 setup_6_6
 setup_6_7
 setup_6_8
 setup_6_9
 setup_6_10
 setup_6_11
 setup_6_12
 setup_6_13
 setup_6_14
 setup_6_15
 setup_6_16
 setup_7_1
 setup_7_2
 setup_7_3
 setup_7_4
 setup_7_5
 setup_7_6
 setup_7_7
 setup_7_8
 setup_7_9
 setup_7_10
 setup_7_11
 setup_7_12
 setup_7_13
 setup_7_14
 setup_7_15
 setup_7_16
 setup_8_1
 setup_8_2
 setup_8_3
 setup_8_4
 setup_8_5
 setup_8_6
 setup_8_7
 setup_8_8
 setup_8_9
 setup_8_10
 setup_8_11
 setup_8_12
 setup_8_13
 setup_8_14
 setup_8_15
 setup_8_16
End
