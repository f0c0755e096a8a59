\ Lot sizing with set-up times, from examples/lot_sizing.rs
Minimize
 obj: + 450 setup_1_1 + 0 make_1_1 + 3 store_1_1 + 450 setup_1_2 + 0 make_1_2 + 3 store_1_2 + 450 setup_1_3
  + 0 make_1_3 + 3 store_1_3 + 450 setup_1_4 + 0 make_1_4 + 3 store_1_4 + 450 setup_1_5 + 0 make_1_5 + 3 store_1_5
  + 450 setup_1_6 + 0 make_1_6 + 3 store_1_6 + 450 setup_1_7 + 0 make_1_7 + 3 store_1_7 + 450 setup_1_8
  + 0 make_1_8 + 3 store_1_8 + 450 setup_1_9 + 0 make_1_9 + 3 store_1_9 + 450 setup_1_10 + 0 make_1_10
  + 3 store_1_10 + 450 setup_1_11 + 0 make_1_11 + 3 store_1_11 + 450 setup_1_12 + 0 make_1_12 + 3 store_1_12
  + 800 setup_2_1 + 0 make_2_1 + 4 store_2_1 + 800 setup_2_2 + 0 make_2_2 + 4 store_2_2 + 800 setup_2_3
  + 0 make_2_3 + 4 store_2_3 + 800 setup_2_4 + 0 make_2_4 + 4 store_2_4 + 800 setup_2_5 + 0 make_2_5 + 4 store_2_5
  + 800 setup_2_6 + 0 make_2_6 + 4 store_2_6 + 800 setup_2_7 + 0 make_2_7 + 4 store_2_7 + 800 setup_2_8
  + 0 make_2_8 + 4 store_2_8 + 800 setup_2_9 + 0 make_2_9 + 4 store_2_9 + 800 setup_2_10 + 0 make_2_10
  + 4 store_2_10 + 800 setup_2_11 + 0 make_2_11 + 4 store_2_11 + 800 setup_2_12 + 0 make_2_12 + 4 store_2_12
  + 600 setup_3_1 + 0 make_3_1 + 3 store_3_1 + 600 setup_3_2 + 0 make_3_2 + 3 store_3_2 + 600 setup_3_3
  + 0 make_3_3 + 3 store_3_3 + 600 setup_3_4 + 0 make_3_4 + 3 store_3_4 + 600 setup_3_5 + 0 make_3_5 + 3 store_3_5
  + 600 setup_3_6 + 0 make_3_6 + 3 store_3_6 + 600 setup_3_7 + 0 make_3_7 + 3 store_3_7 + 600 setup_3_8
  + 0 make_3_8 + 3 store_3_8 + 600 setup_3_9 + 0 make_3_9 + 3 store_3_9 + 600 setup_3_10 + 0 make_3_10
  + 3 store_3_10 + 600 setup_3_11 + 0 make_3_11 + 3 store_3_11 + 600 setup_3_12 + 0 make_3_12 + 3 store_3_12
  + 300 setup_4_1 + 0 make_4_1 + 3 store_4_1 + 300 setup_4_2 + 0 make_4_2 + 3 store_4_2 + 300 setup_4_3
  + 0 make_4_3 + 3 store_4_3 + 300 setup_4_4 + 0 make_4_4 + 3 store_4_4 + 300 setup_4_5 + 0 make_4_5 + 3 store_4_5
  + 300 setup_4_6 + 0 make_4_6 + 3 store_4_6 + 300 setup_4_7 + 0 make_4_7 + 3 store_4_7 + 300 setup_4_8
  + 0 make_4_8 + 3 store_4_8 + 300 setup_4_9 + 0 make_4_9 + 3 store_4_9 + 300 setup_4_10 + 0 make_4_10
  + 3 store_4_10 + 300 setup_4_11 + 0 make_4_11 + 3 store_4_11 + 300 setup_4_12 + 0 make_4_12 + 3 store_4_12
  + 400 setup_5_1 + 0 make_5_1 + 4 store_5_1 + 400 setup_5_2 + 0 make_5_2 + 4 store_5_2 + 400 setup_5_3
  + 0 make_5_3 + 4 store_5_3 + 400 setup_5_4 + 0 make_5_4 + 4 store_5_4 + 400 setup_5_5 + 0 make_5_5 + 4 store_5_5
  + 400 setup_5_6 + 0 make_5_6 + 4 store_5_6 + 400 setup_5_7 + 0 make_5_7 + 4 store_5_7 + 400 setup_5_8
  + 0 make_5_8 + 4 store_5_8 + 400 setup_5_9 + 0 make_5_9 + 4 store_5_9 + 400 setup_5_10 + 0 make_5_10
  + 4 store_5_10 + 400 setup_5_11 + 0 make_5_11 + 4 store_5_11 + 400 setup_5_12 + 0 make_5_12 + 4 store_5_12
  + 350 setup_6_1 + 0 make_6_1 + 3 store_6_1 + 350 setup_6_2 + 0 make_6_2 + 3 store_6_2 + 350 setup_6_3
  + 0 make_6_3 + 3 store_6_3 + 350 setup_6_4 + 0 make_6_4 + 3 store_6_4 + 350 setup_6_5 + 0 make_6_5 + 3 store_6_5
  + 350 setup_6_6 + 0 make_6_6 + 3 store_6_6 + 350 setup_6_7 + 0 make_6_7 + 3 store_6_7 + 350 setup_6_8
  + 0 make_6_8 + 3 store_6_8 + 350 setup_6_9 + 0 make_6_9 + 3 store_6_9 + 350 setup_6_10 + 0 make_6_10
  + 3 store_6_10 + 350 setup_6_11 + 0 make_6_11 + 3 store_6_11 + 350 setup_6_12 + 0 make_6_12 + 3 store_6_12
  + 350 setup_7_1 + 0 make_7_1 + 4 store_7_1 + 350 setup_7_2 + 0 make_7_2 + 4 store_7_2 + 350 setup_7_3
  + 0 make_7_3 + 4 store_7_3 + 350 setup_7_4 + 0 make_7_4 + 4 store_7_4 + 350 setup_7_5 + 0 make_7_5 + 4 store_7_5
  + 350 setup_7_6 + 0 make_7_6 + 4 store_7_6 + 350 setup_7_7 + 0 make_7_7 + 4 store_7_7 + 350 setup_7_8
  + 0 make_7_8 + 4 store_7_8 + 350 setup_7_9 + 0 make_7_9 + 4 store_7_9 + 350 setup_7_10 + 0 make_7_10
  + 4 store_7_10 + 350 setup_7_11 + 0 make_7_11 + 4 store_7_11 + 350 setup_7_12 + 0 make_7_12 + 4 store_7_12
  + 600 setup_8_1 + 0 make_8_1 + 2 store_8_1 + 600 setup_8_2 + 0 make_8_2 + 2 store_8_2 + 600 setup_8_3
  + 0 make_8_3 + 2 store_8_3 + 600 setup_8_4 + 0 make_8_4 + 2 store_8_4 + 600 setup_8_5 + 0 make_8_5 + 2 store_8_5
  + 600 setup_8_6 + 0 make_8_6 + 2 store_8_6 + 600 setup_8_7 + 0 make_8_7 + 2 store_8_7 + 600 setup_8_8
  + 0 make_8_8 + 2 store_8_8 + 600 setup_8_9 + 0 make_8_9 + 2 store_8_9 + 600 setup_8_10 + 0 make_8_10
  + 2 store_8_10 + 600 setup_8_11 + 0 make_8_11 + 2 store_8_11 + 600 setup_8_12 + 0 make_8_12 + 2 store_8_12
  + 25 overtime_1 + 25 overtime_2 + 25 overtime_3 + 25 overtime_4 + 25 overtime_5 + 25 overtime_6 + 25 overtime_7
  + 25 overtime_8 + 25 overtime_9 + 25 overtime_10 + 25 overtime_11 + 25 overtime_12
Subject To
 demand_1_1: + 1 make_1_1 - 1 store_1_1 = 97
 needs_setup_1_1: - 1042 setup_1_1 + 1 make_1_1 <= 0
 demand_1_2: + 1 store_1_1 + 1 make_1_2 - 1 store_1_2 = 101
 needs_setup_1_2: - 945 setup_1_2 + 1 make_1_2 <= 0
 demand_1_3: + 1 store_1_2 + 1 make_1_3 - 1 store_1_3 = 64
 needs_setup_1_3: - 844 setup_1_3 + 1 make_1_3 <= 0
 demand_1_4: + 1 store_1_3 + 1 make_1_4 - 1 store_1_4 = 118
 needs_setup_1_4: - 780 setup_1_4 + 1 make_1_4 <= 0
 demand_1_5: + 1 store_1_4 + 1 make_1_5 - 1 store_1_5 = 38
 needs_setup_1_5: - 662 setup_1_5 + 1 make_1_5 <= 0
 demand_1_6: + 1 store_1_5 + 1 make_1_6 - 1 store_1_6 = 128
 needs_setup_1_6: - 624 setup_1_6 + 1 make_1_6 <= 0
 demand_1_7: + 1 store_1_6 + 1 make_1_7 - 1 store_1_7 = 108
 needs_setup_1_7: - 496 setup_1_7 + 1 make_1_7 <= 0
 demand_1_8: + 1 store_1_7 + 1 make_1_8 - 1 store_1_8 = 111
 needs_setup_1_8: - 388 setup_1_8 + 1 make_1_8 <= 0
 demand_1_9: + 1 store_1_8 + 1 make_1_9 - 1 store_1_9 = 103
 needs_setup_1_9: - 277 setup_1_9 + 1 make_1_9 <= 0
 demand_1_10: + 1 store_1_9 + 1 make_1_10 - 1 store_1_10 = 24
 needs_setup_1_10: - 174 setup_1_10 + 1 make_1_10 <= 0
 demand_1_11: + 1 store_1_10 + 1 make_1_11 - 1 store_1_11 = 104
 needs_setup_1_11: - 150 setup_1_11 + 1 make_1_11 <= 0
 demand_1_12: + 1 store_1_11 + 1 make_1_12 - 1 store_1_12 = 46
 needs_setup_1_12: - 46 setup_1_12 + 1 make_1_12 <= 0
 demand_2_1: + 1 make_2_1 - 1 store_2_1 = 73
 needs_setup_2_1: - 830 setup_2_1 + 1 make_2_1 <= 0
 demand_2_2: + 1 store_2_1 + 1 make_2_2 - 1 store_2_2 = 49
 needs_setup_2_2: - 757 setup_2_2 + 1 make_2_2 <= 0
 demand_2_3: + 1 store_2_2 + 1 make_2_3 - 1 store_2_3 = 24
 needs_setup_2_3: - 708 setup_2_3 + 1 make_2_3 <= 0
 demand_2_4: + 1 store_2_3 + 1 make_2_4 - 1 store_2_4 = 91
 needs_setup_2_4: - 684 setup_2_4 + 1 make_2_4 <= 0
 demand_2_5: + 1 store_2_4 + 1 make_2_5 - 1 store_2_5 = 53
 needs_setup_2_5: - 593 setup_2_5 + 1 make_2_5 <= 0
 demand_2_6: + 1 store_2_5 + 1 make_2_6 - 1 store_2_6 = 101
 needs_setup_2_6: - 540 setup_2_6 + 1 make_2_6 <= 0
 demand_2_7: + 1 store_2_6 + 1 make_2_7 - 1 store_2_7 = 49
 needs_setup_2_7: - 439 setup_2_7 + 1 make_2_7 <= 0
 demand_2_8: + 1 store_2_7 + 1 make_2_8 - 1 store_2_8 = 116
 needs_setup_2_8: - 390 setup_2_8 + 1 make_2_8 <= 0
 demand_2_9: + 1 store_2_8 + 1 make_2_9 - 1 store_2_9 = 88
 needs_setup_2_9: - 274 setup_2_9 + 1 make_2_9 <= 0
 demand_2_10: + 1 store_2_9 + 1 make_2_10 - 1 store_2_10 = 83
 needs_setup_2_10: - 186 setup_2_10 + 1 make_2_10 <= 0
 demand_2_11: + 1 store_2_10 + 1 make_2_11 - 1 store_2_11 = 81
 needs_setup_2_11: - 103 setup_2_11 + 1 make_2_11 <= 0
 demand_2_12: + 1 store_2_11 + 1 make_2_12 - 1 store_2_12 = 22
 needs_setup_2_12: - 22 setup_2_12 + 1 make_2_12 <= 0
 demand_3_1: + 1 make_3_1 - 1 store_3_1 = 20
 needs_setup_3_1: - 971 setup_3_1 + 1 make_3_1 <= 0
 demand_3_2: + 1 store_3_1 + 1 make_3_2 - 1 store_3_2 = 103
 needs_setup_3_2: - 951 setup_3_2 + 1 make_3_2 <= 0
 demand_3_3: + 1 store_3_2 + 1 make_3_3 - 1 store_3_3 = 125
 needs_setup_3_3: - 848 setup_3_3 + 1 make_3_3 <= 0
 demand_3_4: + 1 store_3_3 + 1 make_3_4 - 1 store_3_4 = 127
 needs_setup_3_4: - 723 setup_3_4 + 1 make_3_4 <= 0
 demand_3_5: + 1 store_3_4 + 1 make_3_5 - 1 store_3_5 = 87
 needs_setup_3_5: - 596 setup_3_5 + 1 make_3_5 <= 0
 demand_3_6: + 1 store_3_5 + 1 make_3_6 - 1 store_3_6 = 93
 needs_setup_3_6: - 509 setup_3_6 + 1 make_3_6 <= 0
 demand_3_7: + 1 store_3_6 + 1 make_3_7 - 1 store_3_7 = 79
 needs_setup_3_7: - 416 setup_3_7 + 1 make_3_7 <= 0
 demand_3_8: + 1 store_3_7 + 1 make_3_8 - 1 store_3_8 = 62
 needs_setup_3_8: - 337 setup_3_8 + 1 make_3_8 <= 0
 demand_3_9: + 1 store_3_8 + 1 make_3_9 - 1 store_3_9 = 53
 needs_setup_3_9: - 275 setup_3_9 + 1 make_3_9 <= 0
 demand_3_10: + 1 store_3_9 + 1 make_3_10 - 1 store_3_10 = 54
 needs_setup_3_10: - 222 setup_3_10 + 1 make_3_10 <= 0
 demand_3_11: + 1 store_3_10 + 1 make_3_11 - 1 store_3_11 = 49
 needs_setup_3_11: - 168 setup_3_11 + 1 make_3_11 <= 0
 demand_3_12: + 1 store_3_11 + 1 make_3_12 - 1 store_3_12 = 119
 needs_setup_3_12: - 119 setup_3_12 + 1 make_3_12 <= 0
 demand_4_1: + 1 make_4_1 - 1 store_4_1 = 77
 needs_setup_4_1: - 851 setup_4_1 + 1 make_4_1 <= 0
 demand_4_2: + 1 store_4_1 + 1 make_4_2 - 1 store_4_2 = 69
 needs_setup_4_2: - 774 setup_4_2 + 1 make_4_2 <= 0
 demand_4_3: + 1 store_4_2 + 1 make_4_3 - 1 store_4_3 = 129
 needs_setup_4_3: - 705 setup_4_3 + 1 make_4_3 <= 0
 demand_4_4: + 1 store_4_3 + 1 make_4_4 - 1 store_4_4 = 54
 needs_setup_4_4: - 576 setup_4_4 + 1 make_4_4 <= 0
 demand_4_5: + 1 store_4_4 + 1 make_4_5 - 1 store_4_5 = 21
 needs_setup_4_5: - 522 setup_4_5 + 1 make_4_5 <= 0
 demand_4_6: + 1 store_4_5 + 1 make_4_6 - 1 store_4_6 = 52
 needs_setup_4_6: - 501 setup_4_6 + 1 make_4_6 <= 0
 demand_4_7: + 1 store_4_6 + 1 make_4_7 - 1 store_4_7 = 129
 needs_setup_4_7: - 449 setup_4_7 + 1 make_4_7 <= 0
 demand_4_8: + 1 store_4_7 + 1 make_4_8 - 1 store_4_8 = 87
 needs_setup_4_8: - 320 setup_4_8 + 1 make_4_8 <= 0
 demand_4_9: + 1 store_4_8 + 1 make_4_9 - 1 store_4_9 = 82
 needs_setup_4_9: - 233 setup_4_9 + 1 make_4_9 <= 0
 demand_4_10: + 1 store_4_9 + 1 make_4_10 - 1 store_4_10 = 66
 needs_setup_4_10: - 151 setup_4_10 + 1 make_4_10 <= 0
 demand_4_11: + 1 store_4_10 + 1 make_4_11 - 1 store_4_11 = 31
 needs_setup_4_11: - 85 setup_4_11 + 1 make_4_11 <= 0
 demand_4_12: + 1 store_4_11 + 1 make_4_12 - 1 store_4_12 = 54
 needs_setup_4_12: - 54 setup_4_12 + 1 make_4_12 <= 0
 demand_5_1: + 1 make_5_1 - 1 store_5_1 = 29
 needs_setup_5_1: - 704 setup_5_1 + 1 make_5_1 <= 0
 demand_5_2: + 1 store_5_1 + 1 make_5_2 - 1 store_5_2 = 27
 needs_setup_5_2: - 675 setup_5_2 + 1 make_5_2 <= 0
 demand_5_3: + 1 store_5_2 + 1 make_5_3 - 1 store_5_3 = 96
 needs_setup_5_3: - 648 setup_5_3 + 1 make_5_3 <= 0
 demand_5_4: + 1 store_5_3 + 1 make_5_4 - 1 store_5_4 = 21
 needs_setup_5_4: - 552 setup_5_4 + 1 make_5_4 <= 0
 demand_5_5: + 1 store_5_4 + 1 make_5_5 - 1 store_5_5 = 21
 needs_setup_5_5: - 531 setup_5_5 + 1 make_5_5 <= 0
 demand_5_6: + 1 store_5_5 + 1 make_5_6 - 1 store_5_6 = 56
 needs_setup_5_6: - 510 setup_5_6 + 1 make_5_6 <= 0
 demand_5_7: + 1 store_5_6 + 1 make_5_7 - 1 store_5_7 = 69
 needs_setup_5_7: - 454 setup_5_7 + 1 make_5_7 <= 0
 demand_5_8: + 1 store_5_7 + 1 make_5_8 - 1 store_5_8 = 64
 needs_setup_5_8: - 385 setup_5_8 + 1 make_5_8 <= 0
 demand_5_9: + 1 store_5_8 + 1 make_5_9 - 1 store_5_9 = 96
 needs_setup_5_9: - 321 setup_5_9 + 1 make_5_9 <= 0
 demand_5_10: + 1 store_5_9 + 1 make_5_10 - 1 store_5_10 = 93
 needs_setup_5_10: - 225 setup_5_10 + 1 make_5_10 <= 0
 demand_5_11: + 1 store_5_10 + 1 make_5_11 - 1 store_5_11 = 109
 needs_setup_5_11: - 132 setup_5_11 + 1 make_5_11 <= 0
 demand_5_12: + 1 store_5_11 + 1 make_5_12 - 1 store_5_12 = 23
 needs_setup_5_12: - 23 setup_5_12 + 1 make_5_12 <= 0
 demand_6_1: + 1 make_6_1 - 1 store_6_1 = 58
 needs_setup_6_1: - 776 setup_6_1 + 1 make_6_1 <= 0
 demand_6_2: + 1 store_6_1 + 1 make_6_2 - 1 store_6_2 = 34
 needs_setup_6_2: - 718 setup_6_2 + 1 make_6_2 <= 0
 demand_6_3: + 1 store_6_2 + 1 make_6_3 - 1 store_6_3 = 37
 needs_setup_6_3: - 684 setup_6_3 + 1 make_6_3 <= 0
 demand_6_4: + 1 store_6_3 + 1 make_6_4 - 1 store_6_4 = 114
 needs_setup_6_4: - 647 setup_6_4 + 1 make_6_4 <= 0
 demand_6_5: + 1 store_6_4 + 1 make_6_5 - 1 store_6_5 = 70
 needs_setup_6_5: - 533 setup_6_5 + 1 make_6_5 <= 0
 demand_6_6: + 1 store_6_5 + 1 make_6_6 - 1 store_6_6 = 68
 needs_setup_6_6: - 463 setup_6_6 + 1 make_6_6 <= 0
 demand_6_7: + 1 store_6_6 + 1 make_6_7 - 1 store_6_7 = 102
 needs_setup_6_7: - 395 setup_6_7 + 1 make_6_7 <= 0
 demand_6_8: + 1 store_6_7 + 1 make_6_8 - 1 store_6_8 = 126
 needs_setup_6_8: - 293 setup_6_8 + 1 make_6_8 <= 0
 demand_6_9: + 1 store_6_8 + 1 make_6_9 - 1 store_6_9 = 41
 needs_setup_6_9: - 167 setup_6_9 + 1 make_6_9 <= 0
 demand_6_10: + 1 store_6_9 + 1 make_6_10 - 1 store_6_10 = 24
 needs_setup_6_10: - 126 setup_6_10 + 1 make_6_10 <= 0
 demand_6_11: + 1 store_6_10 + 1 make_6_11 - 1 store_6_11 = 40
 needs_setup_6_11: - 102 setup_6_11 + 1 make_6_11 <= 0
 demand_6_12: + 1 store_6_11 + 1 make_6_12 - 1 store_6_12 = 62
 needs_setup_6_12: - 62 setup_6_12 + 1 make_6_12 <= 0
 demand_7_1: + 1 make_7_1 - 1 store_7_1 = 125
 needs_setup_7_1: - 768 setup_7_1 + 1 make_7_1 <= 0
 demand_7_2: + 1 store_7_1 + 1 make_7_2 - 1 store_7_2 = 63
 needs_setup_7_2: - 643 setup_7_2 + 1 make_7_2 <= 0
 demand_7_3: + 1 store_7_2 + 1 make_7_3 - 1 store_7_3 = 37
 needs_setup_7_3: - 580 setup_7_3 + 1 make_7_3 <= 0
 demand_7_4: + 1 store_7_3 + 1 make_7_4 - 1 store_7_4 = 31
 needs_setup_7_4: - 543 setup_7_4 + 1 make_7_4 <= 0
 demand_7_5: + 1 store_7_4 + 1 make_7_5 - 1 store_7_5 = 50
 needs_setup_7_5: - 512 setup_7_5 + 1 make_7_5 <= 0
 demand_7_6: + 1 store_7_5 + 1 make_7_6 - 1 store_7_6 = 69
 needs_setup_7_6: - 462 setup_7_6 + 1 make_7_6 <= 0
 demand_7_7: + 1 store_7_6 + 1 make_7_7 - 1 store_7_7 = 34
 needs_setup_7_7: - 393 setup_7_7 + 1 make_7_7 <= 0
 demand_7_8: + 1 store_7_7 + 1 make_7_8 - 1 store_7_8 = 24
 needs_setup_7_8: - 359 setup_7_8 + 1 make_7_8 <= 0
 demand_7_9: + 1 store_7_8 + 1 make_7_9 - 1 store_7_9 = 113
 needs_setup_7_9: - 335 setup_7_9 + 1 make_7_9 <= 0
 demand_7_10: + 1 store_7_9 + 1 make_7_10 - 1 store_7_10 = 120
 needs_setup_7_10: - 222 setup_7_10 + 1 make_7_10 <= 0
 demand_7_11: + 1 store_7_10 + 1 make_7_11 - 1 store_7_11 = 61
 needs_setup_7_11: - 102 setup_7_11 + 1 make_7_11 <= 0
 demand_7_12: + 1 store_7_11 + 1 make_7_12 - 1 store_7_12 = 41
 needs_setup_7_12: - 41 setup_7_12 + 1 make_7_12 <= 0
 demand_8_1: + 1 make_8_1 - 1 store_8_1 = 29
 needs_setup_8_1: - 835 setup_8_1 + 1 make_8_1 <= 0
 demand_8_2: + 1 store_8_1 + 1 make_8_2 - 1 store_8_2 = 71
 needs_setup_8_2: - 806 setup_8_2 + 1 make_8_2 <= 0
 demand_8_3: + 1 store_8_2 + 1 make_8_3 - 1 store_8_3 = 107
 needs_setup_8_3: - 735 setup_8_3 + 1 make_8_3 <= 0
 demand_8_4: + 1 store_8_3 + 1 make_8_4 - 1 store_8_4 = 43
 needs_setup_8_4: - 628 setup_8_4 + 1 make_8_4 <= 0
 demand_8_5: + 1 store_8_4 + 1 make_8_5 - 1 store_8_5 = 96
 needs_setup_8_5: - 585 setup_8_5 + 1 make_8_5 <= 0
 demand_8_6: + 1 store_8_5 + 1 make_8_6 - 1 store_8_6 = 118
 needs_setup_8_6: - 489 setup_8_6 + 1 make_8_6 <= 0
 demand_8_7: + 1 store_8_6 + 1 make_8_7 - 1 store_8_7 = 92
 needs_setup_8_7: - 371 setup_8_7 + 1 make_8_7 <= 0
 demand_8_8: + 1 store_8_7 + 1 make_8_8 - 1 store_8_8 = 42
 needs_setup_8_8: - 279 setup_8_8 + 1 make_8_8 <= 0
 demand_8_9: + 1 store_8_8 + 1 make_8_9 - 1 store_8_9 = 29
 needs_setup_8_9: - 237 setup_8_9 + 1 make_8_9 <= 0
 demand_8_10: + 1 store_8_9 + 1 make_8_10 - 1 store_8_10 = 82
 needs_setup_8_10: - 208 setup_8_10 + 1 make_8_10 <= 0
 demand_8_11: + 1 store_8_10 + 1 make_8_11 - 1 store_8_11 = 83
 needs_setup_8_11: - 126 setup_8_11 + 1 make_8_11 <= 0
 demand_8_12: + 1 store_8_11 + 1 make_8_12 - 1 store_8_12 = 43
 needs_setup_8_12: - 43 setup_8_12 + 1 make_8_12 <= 0
 machine_1: + 44 setup_1_1 + 1 make_1_1 + 39 setup_2_1 + 1 make_2_1 + 23 setup_3_1 + 1 make_3_1 + 24 setup_4_1 + 1 make_4_1
  + 35 setup_5_1 + 1 make_5_1 + 26 setup_6_1 + 1 make_6_1 + 15 setup_7_1 + 1 make_7_1 + 36 setup_8_1 + 1 make_8_1
  - 1 overtime_1 <= 760
 machine_2: + 44 setup_1_2 + 1 make_1_2 + 39 setup_2_2 + 1 make_2_2 + 23 setup_3_2 + 1 make_3_2 + 24 setup_4_2 + 1 make_4_2
  + 35 setup_5_2 + 1 make_5_2 + 26 setup_6_2 + 1 make_6_2 + 15 setup_7_2 + 1 make_7_2 + 36 setup_8_2 + 1 make_8_2
  - 1 overtime_2 <= 760
 machine_3: + 44 setup_1_3 + 1 make_1_3 + 39 setup_2_3 + 1 make_2_3 + 23 setup_3_3 + 1 make_3_3 + 24 setup_4_3 + 1 make_4_3
  + 35 setup_5_3 + 1 make_5_3 + 26 setup_6_3 + 1 make_6_3 + 15 setup_7_3 + 1 make_7_3 + 36 setup_8_3 + 1 make_8_3
  - 1 overtime_3 <= 760
 machine_4: + 44 setup_1_4 + 1 make_1_4 + 39 setup_2_4 + 1 make_2_4 + 23 setup_3_4 + 1 make_3_4 + 24 setup_4_4 + 1 make_4_4
  + 35 setup_5_4 + 1 make_5_4 + 26 setup_6_4 + 1 make_6_4 + 15 setup_7_4 + 1 make_7_4 + 36 setup_8_4 + 1 make_8_4
  - 1 overtime_4 <= 760
 machine_5: + 44 setup_1_5 + 1 make_1_5 + 39 setup_2_5 + 1 make_2_5 + 23 setup_3_5 + 1 make_3_5 + 24 setup_4_5 + 1 make_4_5
  + 35 setup_5_5 + 1 make_5_5 + 26 setup_6_5 + 1 make_6_5 + 15 setup_7_5 + 1 make_7_5 + 36 setup_8_5 + 1 make_8_5
  - 1 overtime_5 <= 760
 machine_6: + 44 setup_1_6 + 1 make_1_6 + 39 setup_2_6 + 1 make_2_6 + 23 setup_3_6 + 1 make_3_6 + 24 setup_4_6 + 1 make_4_6
  + 35 setup_5_6 + 1 make_5_6 + 26 setup_6_6 + 1 make_6_6 + 15 setup_7_6 + 1 make_7_6 + 36 setup_8_6 + 1 make_8_6
  - 1 overtime_6 <= 760
 machine_7: + 44 setup_1_7 + 1 make_1_7 + 39 setup_2_7 + 1 make_2_7 + 23 setup_3_7 + 1 make_3_7 + 24 setup_4_7 + 1 make_4_7
  + 35 setup_5_7 + 1 make_5_7 + 26 setup_6_7 + 1 make_6_7 + 15 setup_7_7 + 1 make_7_7 + 36 setup_8_7 + 1 make_8_7
  - 1 overtime_7 <= 760
 machine_8: + 44 setup_1_8 + 1 make_1_8 + 39 setup_2_8 + 1 make_2_8 + 23 setup_3_8 + 1 make_3_8 + 24 setup_4_8 + 1 make_4_8
  + 35 setup_5_8 + 1 make_5_8 + 26 setup_6_8 + 1 make_6_8 + 15 setup_7_8 + 1 make_7_8 + 36 setup_8_8 + 1 make_8_8
  - 1 overtime_8 <= 760
 machine_9: + 44 setup_1_9 + 1 make_1_9 + 39 setup_2_9 + 1 make_2_9 + 23 setup_3_9 + 1 make_3_9 + 24 setup_4_9 + 1 make_4_9
  + 35 setup_5_9 + 1 make_5_9 + 26 setup_6_9 + 1 make_6_9 + 15 setup_7_9 + 1 make_7_9 + 36 setup_8_9 + 1 make_8_9
  - 1 overtime_9 <= 760
 machine_10: + 44 setup_1_10 + 1 make_1_10 + 39 setup_2_10 + 1 make_2_10 + 23 setup_3_10 + 1 make_3_10 + 24 setup_4_10
  + 1 make_4_10 + 35 setup_5_10 + 1 make_5_10 + 26 setup_6_10 + 1 make_6_10 + 15 setup_7_10 + 1 make_7_10
  + 36 setup_8_10 + 1 make_8_10 - 1 overtime_10 <= 760
 machine_11: + 44 setup_1_11 + 1 make_1_11 + 39 setup_2_11 + 1 make_2_11 + 23 setup_3_11 + 1 make_3_11 + 24 setup_4_11
  + 1 make_4_11 + 35 setup_5_11 + 1 make_5_11 + 26 setup_6_11 + 1 make_6_11 + 15 setup_7_11 + 1 make_7_11
  + 36 setup_8_11 + 1 make_8_11 - 1 overtime_11 <= 760
 machine_12: + 44 setup_1_12 + 1 make_1_12 + 39 setup_2_12 + 1 make_2_12 + 23 setup_3_12 + 1 make_3_12 + 24 setup_4_12
  + 1 make_4_12 + 35 setup_5_12 + 1 make_5_12 + 26 setup_6_12 + 1 make_6_12 + 15 setup_7_12 + 1 make_7_12
  + 36 setup_8_12 + 1 make_8_12 - 1 overtime_12 <= 760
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
End
