// A made-up mixed-signal chip: a converter whose samples go through two memories.
module sensor (input clk, input vin, input vref, output [1:0] q);
  wire core_clk, core_vin, core_vref;
  wire [1:0] sample, held, kept, result;

  pad_in pad_clk (.pad(clk), .core(core_clk));
  pad_in pad_vin (.pad(vin), .core(core_vin));
  pad_in pad_vref (.pad(vref), .core(core_vref));
  pad_out pad_q0 (.pad(q[0]), .core(result[0]));
  pad_out pad_q1 (.pad(q[1]), .core(result[1]));
  pad_vdd vdd0 (), vdd1 ();
  pad_vss vss0 (), vss1 ();

  converter adc (.vin(core_vin), .vref(core_vref), .q(sample));
  ram mem0 (.clk(core_clk), .d(sample), .q(held));
  ram mem1 (.clk(core_clk), .d(held), .q(kept));
  inv out0 (.a(kept[0]), .y(result[0]));
  inv out1 (.a(kept[1]), .y(result[1]));
  logo mark ();
endmodule
