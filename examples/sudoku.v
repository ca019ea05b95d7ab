// One row of a 4 x 4 sudoku with digits 0 to 3, and the clues a > b, b > 1 and d < 1. It has one solution.
module sudoku (
    input  [1:0] a, b, c, d,
    output       ok
);
  wire all_differ = a != b && a != c && a != d && b != c && b != d && c != d;
  assign ok = all_differ && a > b && b > 1 && d < 1;
endmodule
