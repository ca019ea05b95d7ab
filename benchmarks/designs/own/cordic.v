// Twelve CORDIC steps that turn (x, y) by an angle, of which 2^16 is a full turn.
module cordic (input signed [15:0] x, y, angle, output reg signed [15:0] u, v);
  localparam [191:0] ANGLES = {16'd5, 16'd10, 16'd20, 16'd41, 16'd81, 16'd163,
                               16'd326, 16'd651, 16'd1297, 16'd2555, 16'd4836, 16'd8192};
  reg signed [15:0] z, du, dv;
  integer i;
  always @* begin
    u = x; v = y; z = angle;
    for (i = 0; i < 12; i = i + 1) begin
      du = v >>> i;
      dv = u >>> i;
      if (z < 0) begin
        u = u + du; v = v - dv; z = z + ANGLES[16 * i +: 16];
      end else begin
        u = u - du; v = v + dv; z = z - ANGLES[16 * i +: 16];
      end
    end
  end
endmodule
