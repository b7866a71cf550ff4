# Runs `cttm serve`. See "In a container" in docs/service.md.
FROM node:22-bookworm-slim AS build
WORKDIR /src
COPY . .
RUN npm ci --ignore-scripts && npm run build && npm pack --ignore-scripts --pack-destination /tmp
WORKDIR /app
RUN npm install --ignore-scripts --no-audit --no-fund /tmp/cttm-*.tgz

FROM node:22-bookworm-slim
COPY --from=build /app/node_modules /app/node_modules
RUN mkdir /data && chown node:node /data
ENV NODE_ENV=production PATH=/app/node_modules/.bin:$PATH
USER node
# With no CTTM_STORE, the store is the folder /data/cttm-data.
WORKDIR /data
VOLUME /data
EXPOSE 8080
HEALTHCHECK CMD ["node", "-e", "fetch('http://127.0.0.1:8080/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["cttm", "serve", "--host", "0.0.0.0"]
