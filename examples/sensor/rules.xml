<constraints version="1">
  <pads names="pad_vin pad_vref" together="true"/>
  <apart first="adc" second="mem*" min="80"/>
  <fixed blocks="mark" x="3" y="3" outside-core="true"/>
</constraints>
