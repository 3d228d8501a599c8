<constraints>
  <pads names="clock_pad" side="top" from="600" to="800"/>
  <pads names="in_pad?" side="left" ordered="true"/>
</constraints>
