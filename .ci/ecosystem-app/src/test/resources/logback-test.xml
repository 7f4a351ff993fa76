<configuration>
  <include resource="org/springframework/boot/logging/logback/defaults.xml"/>
  <include resource="org/springframework/boot/logging/logback/console-appender.xml"/>
  <appender name="COMPLAINTS" class="com.example.ecosystem.Complaints"/>
  <root level="INFO">
    <appender-ref ref="CONSOLE"/>
    <appender-ref ref="COMPLAINTS"/>
  </root>
</configuration>
