FROM node:24-bookworm AS build
WORKDIR /src
COPY . .
# The addon is compiled here, against this Node.
RUN node scripts/setup.js --prepare && test -f dist/datapath.node
RUN node scripts/stage.js /app

FROM node:24-bookworm-slim
RUN apt-get update \
  && apt-get install --yes --no-install-recommends nftables \
  && rm -rf /var/lib/apt/lists/* \
  && install -d -o 1000 -g 1000 /secrets
COPY --from=build /app /app
ENV PATH=/app/bin:/usr/local/bin:/usr/bin:/bin NODE_ENV=production
USER 1000:1000
ENTRYPOINT ["wlancore", "run"]
