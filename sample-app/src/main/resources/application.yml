embedded-redis:
  # Redis's usual port, so that redis-cli needs no options. The default is a free one.
  port: 6379

links:
  # How many links one client address may create within any window of this length.
  rate:
    limit: 20
    window: 1m

spring:
  application:
    name: link-shortener
  data:
    redis:
      timeout: 2s
  jackson:
    deserialization:
      accept-float-as-int: false
  mvc:
    problemdetails:
      enabled: true

server:
  # Anyone who reaches this application can create links and read its health details.
  address: 127.0.0.1

management:
  endpoint:
    health:
      show-details: always
