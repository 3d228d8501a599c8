<constraints version="1">
  <outline width="400" height="300"/>
  <aspect max="3"/>
  <fixed blocks="delay" x="0" y="0" orient="N"/>
  <range blocks="out" xmin="100" xmax="380" ymin="0" ymax="250"/>
  <region blocks="tap?" x="60" y="0" width="340" height="300"/>
  <blockage x="390" y="290" width="10" height="10"/>
  <orient blocks="tap*" allow="N FN"/>
  <halo blocks="out" left="1" bottom="2" right="1" top="2"/>
  <boundary blocks="sum" side="top"/>
  <align blocks="tap0 tap1" edge="bottom"/>
  <cluster blocks="tap0 tap1" soft="true"/>
  <same-shape blocks="tap?"/>
  <symmetry axis="vertical"><pair blocks="tap0 tap1"/><self blocks="sum"/></symmetry>
  <distance blocks="sum out" max="150"/>
  <net names="k*" weight="0.5"/>
</constraints>
