package com.example.ecosystem;

import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;

/** It scans nothing, so that each test has only the library that it brings. */
@SpringBootConfiguration
@EnableAutoConfiguration
class EcosystemApplication {}
