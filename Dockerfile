FROM maven:3.9.11-eclipse-temurin-25-noble AS build
WORKDIR /build
COPY . .
RUN ./mvnw -B -q -Dmaven.test.skip=true package
RUN java -Djarmode=tools -jar target/partwise.jar extract --destination /app

FROM eclipse-temurin:25.0.1_8-jre-noble
# libheif's codecs are packages of their own. curl is for the health check.
RUN apt-get update && apt-get install -y --no-install-recommends \
      curl libvips-tools libheif-plugin-libde265 libheif-plugin-dav1d libheif-plugin-aomenc ffmpeg && rm -r /var/lib/apt/lists
RUN useradd --system --uid 10001 partwise && install -d -o partwise /data
COPY --from=build /app /app
# A trial start leaves its classes in a cache, from which later ones begin sooner. Adapters are left out of it:
# they are machine code for the builder's processor, and can crash on another.
RUN java -Xmx512m -XX:AOTCacheOutput=/app/partwise.aot -XX:+UnlockDiagnosticVMOptions -XX:-AOTAdapterCaching \
      -Dspring.context.exit=onRefresh -jar /app/partwise.jar \
      --partwise.data-dir=/tmp/trial --partwise.limits.min-free-disk=0 && rm -r /tmp/trial && chmod a+r /app/partwise.aot
USER 10001
ENV SERVER_ADDRESS=0.0.0.0 PARTWISE_DATA_DIR=/data
VOLUME /data
EXPOSE 8083
ENTRYPOINT ["java", "-Xmx512m", "-XX:AOTCache=/app/partwise.aot", "-XX:+UnlockDiagnosticVMOptions", "-XX:-AOTAdapterCaching", \
            "-jar", "/app/partwise.jar"]
