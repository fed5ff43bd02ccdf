<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.bsps.Studio</id>
  <name>BSPS Studio</name>
  <summary>Combine the predictions of several models over a map</summary>
  <metadata_license>CC0-1.0</metadata_license>
  <project_license>GPL-3.0-or-later</project_license>
  <description>
    <p>Several models predict one quantity over a map, and each is good in different places. BSPS Studio learns a weight
      surface for each and combines them, with honest intervals, by Bayesian Spatial Predictive Synthesis.</p>
  </description>
  <launchable type="desktop-id">bsps-studio.desktop</launchable>
  <provides>
    <binary>bsps-studio</binary>
    <binary>bsps</binary>
  </provides>
  <content_rating type="oars-1.1"/>
  <releases>
    <release version="3.0.0" date="2027-01-02"/>
    <release version="1.0.0" date="2026-12-20"/>
  </releases>
</component>
