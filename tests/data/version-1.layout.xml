<?xml version="1.0" encoding="utf-8"?>
<vstXML version="1.0">
  <plugin classID="2046504473616C63504D435A00000000" name="ZamComp" vendor="Damien Zammit"/>
  <representation name="Generic 8 Cells" vendor="" version="1.0">
    <page name="Main">
      <cell>
        <layer type="knob" parameterID="3">
          <titleDisplay>
            <name>Attack</name>
          </titleDisplay>
        </layer>
      </cell>
      <cell>
        <layer type="knob" parameterID="4">
          <titleDisplay>
            <name>Release</name>
          </titleDisplay>
        </layer>
      </cell>
      <cell>
        <layer type="knob" parameterID="5">
          <titleDisplay>
            <name>Knee</name>
          </titleDisplay>
        </layer>
      </cell>
      <cell>
        <layer type="knob" parameterID="6">
          <titleDisplay>
            <name>Ratio</name>
          </titleDisplay>
        </layer>
      </cell>
      <cell>
        <layer type="knob" parameterID="7">
          <titleDisplay>
            <name>Threshold</name>
          </titleDisplay>
        </layer>
      </cell>
      <cell>
        <layer type="knob" parameterID="8">
          <titleDisplay>
            <name>Makeup</name>
          </titleDisplay>
        </layer>
      </cell>
      <cell>
        <layer type="knob" parameterID="9">
          <titleDisplay>
            <name>Slew</name>
          </titleDisplay>
        </layer>
      </cell>
      <cell>
        <layer type="switch" parameterID="10">
          <titleDisplay>
            <name>Sidechain</name>
          </titleDisplay>
        </layer>
      </cell>
    </page>
    <page name="Main 2">
      <cell>
        <layer type="LED" parameterID="11" function="GainReduction">
          <titleDisplay>
            <name>Gain Reduction</name>
          </titleDisplay>
        </layer>
      </cell>
      <cell>
        <layer type="LED" parameterID="12">
          <titleDisplay>
            <name>Output Level</name>
          </titleDisplay>
        </layer>
      </cell>
    </page>
  </representation>
</vstXML>
