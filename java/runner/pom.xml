<?xml version="1.0" encoding="UTF-8"?>
<!-- Only for checkstyle. eqmut holds these sources, and compiles them with the JDK that it finds. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>eqmut</groupId>
  <artifactId>eqmut-runner</artifactId>
  <version>0.1.0</version>
  <packaging>pom</packaging>

  <properties>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <output>${project.basedir}/target</output>
  </properties>

  <build>
    <directory>${output}</directory>
    <plugins>
      <plugin>
        <artifactId>maven-checkstyle-plugin</artifactId>
        <version>3.6.0</version>
        <configuration>
          <configLocation>${project.basedir}/../checkstyle.xml</configLocation>
          <consoleOutput>true</consoleOutput>
          <sourceDirectories>
            <directory>src/main</directory>
            <directory>../../tests/junit</directory>
          </sourceDirectories>
          <excludes>**/subjects/**</excludes>
        </configuration>
        <dependencies>
          <!-- The plugin's own cannot parse a switch on patterns. -->
          <dependency>
            <groupId>com.puppycrawl.tools</groupId>
            <artifactId>checkstyle</artifactId>
            <version>10.21.4</version>
          </dependency>
        </dependencies>
      </plugin>
    </plugins>
  </build>
</project>
