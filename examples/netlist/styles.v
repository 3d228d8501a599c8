// One small circuit in the cells of ../timing, written in the styles of several synthesis tools.
`timescale 1ns / 1ps
`define WIDE 1

(* blackbox *)
module inv (a, y);
  input a;
  output y;
  assign y = ~a;
endmodule

// Ports in the header, and a bus that counts upwards.
module stage (input wire clk, input [0:1] d, output [1:0] q);
  (* src = "stage.v:3 *)" *) wire [`WIDE:0] \inner/data ;
  inv first (d[0], \inner/data [1]), second (.y(\inner/data [0]), .a(d[1]));
  flop \q_reg[1] (.clk(clk), .d(\inner/data [1]), .q(q[1]));
  flop \q_reg[0] (.clk(clk), .d(\inner/data [0]), .q(q[0]));
endmodule

// A port that is a concatenation.
module store (clk, .word({\word[1] , \word[0] }), read);
  input clk, \word[1] , \word[0] ;
  output [1:0] read;
  ram bank (.clk(clk), .d({\word[1] , \word[0] }), .q(read));
endmodule

module styles (clk, in, out, copy);
  input clk;
  input [3:0] in;
  output [1:0] out;
  output copy;
  wire [1:0] staged, stored;
`ifdef NEVER
  this is not read;
`else
  stage front (clk, in[3:2], staged);
`endif
  store \back[0] (.clk(clk), .word(staged), .read(stored));
  ram spare (.clk(clk), .d({2{in[0]}}), .q());
  nand2 gate (.a(in[1]), .b(1'b1), .y(implicit));
  assign out = {stored[0], stored[1]}, copy = implicit;
endmodule
