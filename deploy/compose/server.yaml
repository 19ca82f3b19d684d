# The server, as both set-ups extend it.
services:
  steadypack:
    build: ../..
    environment:
      STEADYPACK_TOKEN: ${STEADYPACK_TOKEN:?set it to a secret of your own}
      STEADYPACK_READ_TOKEN:
      STEADYPACK_ALLOW_HOST:
    restart: unless-stopped
    # Requests get 5 seconds, but a queued import is finished however long it takes.
    stop_grace_period: 60s
    ulimits:
      nofile: 32768
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
