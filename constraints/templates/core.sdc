# Timing constraints for {{ core.top() }}. Made by ricemill, and yours to use, with no conditions.

create_clock -name aclk -period {{ "{:.3}"|format(period_ns) }} [get_ports aclk]

# The logic outside each port is given this much of the period.
set_input_delay -clock aclk {{ "{:.3}"|format(outside_ns) }} [get_ports {aresetn
{%- for port in core.ports() if port.is_input %} {{ port.name }}*{% endfor %}}]
set_output_delay -clock aclk {{ "{:.3}"|format(outside_ns) }} [all_outputs]
