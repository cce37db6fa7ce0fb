services:
  partwise:
    build: .
    restart: unless-stopped
    ports:
      - "127.0.0.1:8083:8083"
    volumes:
      - data:/data

volumes:
  data:
