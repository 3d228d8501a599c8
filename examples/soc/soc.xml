<constraints version="1">
  <outline width="1400" height="1000"/>
  <fixed blocks="pll" x="0" y="0" orient="N"/>
  <range blocks="adc" xmin="0" xmax="100" ymin="750" ymax="900"/>
  <boundary blocks="ddr_phy" side="right"/>
  <boundary blocks="pcie_phy usb_phy" side="bottom"/>
  <cluster blocks="npu sram"/>
</constraints>
