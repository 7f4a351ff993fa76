package com.example.consumer.boot4;

import com.example.consumer.ProductionSettings;
import org.springframework.boot.data.redis.test.autoconfigure.DataRedisTest;

@DataRedisTest
class SliceTest extends ProductionSettings {}
