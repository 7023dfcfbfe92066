# The full image has the compilers that SQLite needs where no prebuilt binary can be downloaded.
FROM node:22-bookworm AS build
WORKDIR /source
COPY package.json package-lock.json .npmrc ./
RUN npm ci --include=dev --ignore-scripts && npm rebuild better-sqlite3
COPY . .
# Packing builds, and picks the files that a release holds.
RUN npm pack && tar -xzf rewild-*.tgz && chmod +x package/dist/cli/main.js \
  && npm prune --omit=dev --ignore-scripts && mv node_modules package/

FROM node:22-bookworm-slim
COPY --from=build /source/package /app
RUN ln -s /app/dist/cli/main.js /usr/local/bin/rewild && install -d -o node -g node -m 700 /data
# The user "node", by number, so that an orchestrator can tell that it is not root.
USER 1000:1000
WORKDIR /app
ENV NODE_ENV=production REWILD_DATA=/data REWILD_HOST=0.0.0.0 REWILD_PORT=8443,8084
VOLUME /data
EXPOSE 8443 8084
# It sends no secret, and the certificate is not for the loopback address, so that is not verified.
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s CMD ["node", "-e", "\
  const { REWILD_PORT, REWILD_TLS_CERT } = process.env; \
  const target = { host: '127.0.0.1', port: parseInt(REWILD_PORT), path: '/ready', rejectUnauthorized: false }; \
  require(REWILD_TLS_CERT ? 'https' : 'http').get(target, (r) => process.exit(r.statusCode === 200 ? 0 : 1));"]
# No shell and no npm stand between the runtime's signals and Node.
ENTRYPOINT ["node", "/app/dist/cli/main.js"]
CMD ["serve"]
