// AES-128 encryption (FIPS 197) with four S-boxes: a round is one clock for its key, and one for each column.
// The first byte is the most significant.
//     lhrs synth aes_core.v --cycles 52 --set rst_n=0,1 --set start=0,1,0
module aes_core #(parameter ROUNDS = 10) (
    input clk, rst_n, start,
    input [127:0] block, key,
    output reg [127:0] cipher,
    output done
);
  localparam IDLE = 2'd0, KEY = 2'd1, COLUMNS = 2'd2, DONE = 2'd3;

  function [7:0] twice(input [7:0] x);
    twice = x << 1 ^ (x[7] ? 8'h1b : 8'h00);
  endfunction

  reg [1:0] phase, column;
  reg [3:0] round;
  reg [7:0] round_constant;
  reg [127:0] round_key;

  // The boxes serve the key schedule and the state in turn. The columns pass through them from the top.
  wire [31:0] substituted;
  aes_box boxes[3:0] (phase == KEY ? {round_key[23:0], round_key[31:24]} : cipher[127:96], substituted);
  wire [127:0] turned = {cipher[95:0], substituted};

  wire [31:0] w0 = round_key[127:96] ^ substituted ^ {round_constant, 24'b0};
  wire [31:0] w1 = w0 ^ round_key[95:64], w2 = w1 ^ round_key[63:32], w3 = w2 ^ round_key[31:0];

  wire [127:0] mixed;
  genvar c;
  for (c = 0; c < 4; c = c + 1) begin : mix
    wire [7:0] p = turned[127-32*c-:8], q = turned[119-32*((c+1)%4)-:8];
    wire [7:0] r = turned[111-32*((c+2)%4)-:8], s = turned[103-32*((c+3)%4)-:8];
    assign mixed[127-32*c-:32] = round == ROUNDS ? {p, q, r, s}
        : {twice(p ^ q) ^ q ^ r ^ s, twice(q ^ r) ^ r ^ s ^ p, twice(r ^ s) ^ s ^ p ^ q, twice(s ^ p) ^ p ^ q ^ r};
  end

  always @(posedge clk or negedge rst_n)
    if (!rst_n) phase <= IDLE;
    else
      case (phase)
        KEY: phase <= COLUMNS;
        COLUMNS: if (column == 3) phase <= round == ROUNDS ? DONE : KEY;
        default: if (start) phase <= KEY;
      endcase

  always @(posedge clk)
    case (phase)
      KEY: {round_key, round_constant, round} <= {w0, w1, w2, w3, twice(round_constant), round + 4'd1};
      COLUMNS: {cipher, column} <= {column == 3 ? mixed ^ round_key : turned, column + 2'd1};
      default: if (start) {cipher, round_key, round_constant, round, column} <= {block ^ key, key, 8'd1, 4'd0, 2'd0};
    endcase

  assign done = phase == DONE;
endmodule

module aes_box (input [7:0] x, output [7:0] y);
  // Row 3^n holds an affine image of 3^-n, and row 0 that of 0.
  function [2047:0] rows(input [7:0] constant);
    reg [2047:0] powers;
    reg [7:0] power, inverse;
    reg [14:0] spread;
    integer n;
    begin
      power = 1;
      for (n = 0; n < 256; n = n + 1) begin
        powers[8*n+:8] = power;
        power = power ^ power << 1 ^ (power[7] ? 8'h1b : 8'h00);
      end
      rows = constant;
      for (n = 0; n < 255; n = n + 1) begin
        inverse = powers[8*(255-n)+:8];
        spread = inverse ^ inverse << 1 ^ inverse << 2 ^ inverse << 3 ^ inverse << 4;
        rows[8*powers[8*n+:8]+:8] = spread[7:0] ^ spread[14:8] ^ constant;
      end
    end
  endfunction

  localparam [2047:0] TABLE = rows(8'h63);
  assign y = TABLE[8*x+:8];
endmodule
