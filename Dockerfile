FROM maven:3.9-eclipse-temurin-25 AS build
WORKDIR /build
COPY . .
RUN ./mvnw -B -q -Dmaven.test.skip=true package

FROM eclipse-temurin:25-jre
RUN useradd --system --uid 10001 partwise && install -d -o partwise /data
COPY --from=build /build/target/partwise.jar /app/partwise.jar
USER 10001
ENV SERVER_ADDRESS=0.0.0.0 PARTWISE_DATA_DIR=/data
VOLUME /data
EXPOSE 8083
ENTRYPOINT ["java", "-Xmx512m", "-jar", "/app/partwise.jar"]
