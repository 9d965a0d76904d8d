"""Files of a matrix: tables, workbooks, arrays and Matrix Market."""
