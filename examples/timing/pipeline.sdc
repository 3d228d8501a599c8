set period 1.5
create_clock -name core -period $period [get_ports clk]
set_input_delay [expr {0.2 * $period}] -clock core [all_inputs -no_clocks]
set_output_delay 0.3 -clock core [all_outputs]
