// The same sum as pair_energy, with the term as a function in a loop.
module pair_loop #(parameter K = 64) (input [24*K-1:0] points, input [31:0] k, output logic [31:0] y);
  logic [19:0] potential[0:255];
  initial for (int i = 0; i < 256; i++) potential[i] = 1000000 / (i + 1);
  function automatic [19:0] pair(input [23:0] a, b);
    logic signed [8:0] dx, dy, dz; logic [17:0] square;
    dx = a[7:0] - b[7:0]; dy = a[15:8] - b[15:8]; dz = a[23:16] - b[23:16];
    square = dx * dx + dy * dy + dz * dz;
    return potential[square[17:10]];
  endfunction
  always_comb begin
    y = k;
    for (int i = 0; i < K; i++) for (int j = 0; j < i; j++) y += pair(points[24*i+:24], points[24*j+:24]);
  end
endmodule
