# From the repository's root: docker build -f deploy/Dockerfile -t wms .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/WmsActors.Cli --output /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /opt/wms
RUN install --directory --owner "$APP_UID" /var/lib/wms
ENV DOTNET_EnableDiagnostics=0
USER $APP_UID
WORKDIR /var/lib/wms
VOLUME /var/lib/wms
EXPOSE 4053 5080
ENTRYPOINT ["/opt/wms/wms"]
# Beyond loopback the page needs its token: set WMS_HTTP_TOKEN, or read /var/lib/wms/wms-data/http-token.
CMD ["run", "--http", "http://0.0.0.0:5080"]
