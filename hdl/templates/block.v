{{ core.top() }} core (
    .aclk(aclk),
    .aresetn(aresetn)
{%- for port in core.ports() %},
    .{{ port.name }}({% if port.name.contains("_axis_") %}{{ port.name }}{% else %}flag{% endif %})
{%- endfor %}
);
{%- if !self.has("s_axis_tkeep") %}
wire unused_keep = &{1'b0, s_axis_tkeep};
{%- endif %}
{%- if !self.has("m_axis_tkeep") %}
assign m_axis_tkeep = -1;
{%- endif %}
{%- if !self.has("overflow") && !self.has("error") %}
assign flag = 1'b0;
{%- endif %}
