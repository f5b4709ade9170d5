import { ports, type Fleet } from './fleet.ts'
import { maxConnections } from './nwaku.ts'

const images = { nwaku: 'wakuorg/nwaku:v0.36.0', caddy: 'caddy:2.10.2-alpine', node: 'node:24.11.1-alpine' }

/** Caddy holds two sockets for each browser. */
const openFiles = 4 * maxConnections

const archiveRoute = `
	# The keeper's result files, which the site reads from another origin.
	handle_path /archive/* {
		root * {$ARCHIVE_DIR:archive}
		header Access-Control-Allow-Origin *
		header Cache-Control no-cache
		file_server
	}
`

/** It works under Compose, which sets its two variables, and as it is beside a node that runs without Docker. */
export function caddyfile(host: string, hasKeeper: boolean): string {
  return `# Caddy gets and renews this name's certificate by itself. Ports 80 and 443 must be open.
${host} {${hasKeeper ? archiveRoute : ''}
	handle {
		reverse_proxy {$NWAKU_ADDRESS:127.0.0.1:${ports.websocket}}
	}
}
`
}

const keeperService = `
  # Optional. Fill in keeper.env, then: docker compose --profile keeper up -d
  keeper:
    <<: *service
    profiles: [keeper]
    image: ${images.node}
    init: true
    command: node /hustings/lib/devnet/cli.js keep --config /config.json --out /archive --state /state
    env_file: keeper.env
    volumes:
      - ./hustings:/hustings:ro
      - ./config.json:/config.json:ro
      - ./archive:/archive
      - keeper-state:/state
`

export function composeYaml(hasKeeper: boolean): string {
  const withKeeper = (text: string): string => (hasKeeper ? text : '')
  return `# Start with: docker compose up -d
# The name is fixed, so that the volumes are found again if this folder is moved.
name: hustings

x-service: &service
  # A killed nwaku may fail to bind its port for a minute, so it must be tried again and again.
  restart: unless-stopped
  ulimits:
    nofile: { soft: ${openFiles}, hard: ${openFiles} }
  logging:
    driver: json-file
    options: { max-size: 20m, max-file: '5' }

services:
  nwaku:
    <<: *service
    image: ${images.nwaku}
    command: ['--config-file=/etc/nwaku.toml']
    working_dir: /data
    ports:
      - '${ports.relay}:${ports.relay}'
    volumes:
      - ./nwaku.toml:/etc/nwaku.toml:ro
      - store:/data

  caddy:
    <<: *service
    image: ${images.caddy}
    environment:
      NWAKU_ADDRESS: nwaku:${ports.websocket}${withKeeper('\n      ARCHIVE_DIR: /archive')}
    ports:
      - '80:80'
      - '443:443'
    volumes:
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
      - certificates:/data${withKeeper('\n      - ./archive:/archive:ro')}
${withKeeper(keeperService)}
volumes:
  store:
  certificates:${withKeeper('\n  keeper-state:')}
`
}

export function keeperEnv({ memberKey }: Fleet): string {
  return `# The keeper's settings. Keep this file private.

# What to follow, with commas between: spaces as CHAIN:TOKEN, and links to polls.
# With neither, it follows the tokens that config.json lists.
HUSTINGS_SPACES=
HUSTINGS_LINKS=

# To witness results: a private key, whose address config.json lists under "witnesses".
HUSTINGS_WITNESS_KEY=

# To commit proposals' ballots: a funded private key, and the most that it may spend on each chain, such as 0.05.
HUSTINGS_COMMIT_KEY=
HUSTINGS_FEE_BUDGET=
${memberKey ? `\nHUSTINGS_MEMBER_KEY=${memberKey.privateKey}\n` : ''}`
}
