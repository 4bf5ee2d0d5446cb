<?xml version="1.0" encoding="utf-8"?>
<widget id="org.example.stockroom" version="1.0.0" xmlns="http://www.w3.org/ns/widgets">
  <name>Stockroom</name>
  <description>An inventory app that works offline</description>
  <content src="index.html" />
  <!-- The page's Content-Security-Policy narrows this to the one server. -->
  <access origin="*" />
  <!-- The default on iOS is file://. An origin must never change, since IndexedDB belongs to it. -->
  <preference name="scheme" value="https" />
  <preference name="hostname" value="localhost" />
  <platform name="ios">
    <preference name="scheme" value="app" />
  </platform>
</widget>
