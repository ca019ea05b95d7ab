// Yosys's compound gates, as AND, OR, NOT and multiplexers.
module \$_NAND_ (input A, B, output Y); assign Y = ~(A & B); endmodule
module \$_NOR_ (input A, B, output Y); assign Y = ~(A | B); endmodule
module \$_ANDNOT_ (input A, B, output Y); assign Y = A & ~B; endmodule
module \$_ORNOT_ (input A, B, output Y); assign Y = A | ~B; endmodule
module \$_NMUX_ (input A, B, S, output Y); assign Y = ~(S ? B : A); endmodule
module \$_AOI3_ (input A, B, C, output Y); assign Y = ~(A & B | C); endmodule
module \$_OAI3_ (input A, B, C, output Y); assign Y = ~((A | B) & C); endmodule
module \$_AOI4_ (input A, B, C, D, output Y); assign Y = ~(A & B | C & D); endmodule
module \$_OAI4_ (input A, B, C, D, output Y); assign Y = ~((A | B) & (C | D)); endmodule
module \$_MUX4_ (input A, B, C, D, S, T, output Y); assign Y = T ? (S ? D : C) : (S ? B : A); endmodule

module \$_MUX8_ (input A, B, C, D, E, F, G, H, S, T, U, output Y);
  wire low, high;
  \$_MUX4_ first (.A(A), .B(B), .C(C), .D(D), .S(S), .T(T), .Y(low));
  \$_MUX4_ second (.A(E), .B(F), .C(G), .D(H), .S(S), .T(T), .Y(high));
  assign Y = U ? high : low;
endmodule

module \$_MUX16_ (input A, B, C, D, E, F, G, H, I, J, K, L, M, N, O, P, S, T, U, V, output Y);
  wire low, high;
  \$_MUX8_ first (.A(A), .B(B), .C(C), .D(D), .E(E), .F(F), .G(G), .H(H), .S(S), .T(T), .U(U), .Y(low));
  \$_MUX8_ second (.A(I), .B(J), .C(K), .D(L), .E(M), .F(N), .G(O), .H(P), .S(S), .T(T), .U(U), .Y(high));
  assign Y = V ? high : low;
endmodule
