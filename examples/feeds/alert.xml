<?xml version="1.0" encoding="UTF-8"?>
<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
  <identifier>flood-17</identifier>
  <sender>roads@example.org</sender>
  <sent>2026-03-01T07:30:00+01:00</sent>
  <status>Actual</status>
  <msgType>Alert</msgType>
  <scope>Public</scope>
  <note>An invented alert for the flood example.</note>
  <info>
    <category>Transport</category>
    <event>Bridge closed</event>
    <urgency>Immediate</urgency>
    <severity>Severe</severity>
    <certainty>Observed</certainty>
    <expires>2026-03-01T19:00:00+01:00</expires>
    <area>
      <areaDesc>Mill Bridge</areaDesc>
      <circle>45.445,16.2 1.5</circle>
    </area>
  </info>
</alert>
