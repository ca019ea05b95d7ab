// Arithmetic modulo an odd constant P. Compile with --assertions, and choose a module with --top.

// y = a + b. With --in-place y=b, it ends on the qubits of b.
module add_modulo #(parameter N = 16, parameter [N-1:0] P = 65521) (input [N-1:0] a, b, output [N-1:0] y);
  wire [N:0] total = a + b;
  assign y = total < P ? total : total - P;
  always_comb assume (a < P && b < P);
endmodule

// y = G ** e, which needs no statement at all.
module power_modulo #(parameter N = 16, E = 2 * N, parameter [N-1:0] P = 65521, G = 17) (input [E-1:0] e, output logic [N-1:0] y);
  logic [2*N-1:0] factor;
  always_comb begin
    y = 1;
    factor = G;
    for (int i = 0; i < E; i++) begin
      y = e[i] ? y * factor % P : y;
      factor = factor * factor % P;
    end
  end
endmodule
