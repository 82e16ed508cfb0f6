NAME reducible
OBJSENSE MAX
ROWS
 N profit
 L plant1
 L plant2
 L plant3
 L a_long_row_name
COLUMNS
 doors profit 3 plant1 1
 doors plant3 3 a_long_row_name 1
 windows profit 5 plant2 2
 windows plant3 2 a_long_row_name 3
RHS
 plant1 4 plant2 12
 plant3 18 a_long_row_name 19
ENDATA
