# docker build --tag joinery .
# docker run --publish 127.0.0.1:4000:4000 --volume "$PWD:/app:ro" joinery     # serves /app/relations.config.ts
# docker run --publish 127.0.0.1:4000:4000 joinery serve --host 0.0.0.0 --database postgres://...

# The full image has a compiler, for platforms where better-sqlite3 has no prebuilt binding.
FROM node:22-bookworm AS build
WORKDIR /opt/joinery
COPY package.json package-lock.json tsconfig.json LICENSE ./
RUN npm ci --ignore-scripts
COPY scripts scripts
COPY src src
RUN npm run prepare
# The peers are dev dependencies too, so --omit=dev would remove them.
RUN npm pkg delete devDependencies overrides scripts && npm prune --ignore-scripts
RUN npm rebuild better-sqlite3 && rm -r scripts src

FROM node:22-bookworm-slim
ENV NODE_ENV=production
COPY --from=build /opt/joinery /opt/joinery
WORKDIR /app
# The image's user `node`, by number so that Kubernetes can tell that it is not root.
USER 1000:1000
EXPOSE 4000
HEALTHCHECK CMD ["node", "--eval", "fetch('http://127.0.0.1:4000/health').then((r) => process.exit(r.ok ? 0 : 1))"]
ENTRYPOINT ["node", "/opt/joinery/dist/cli/main.js"]
CMD ["serve", "--host", "0.0.0.0"]
