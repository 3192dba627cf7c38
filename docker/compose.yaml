name: cvnnlab
services:
  lab:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    init: true
    ports:
      - "127.0.0.1:8888:8888"
    volumes:
      - notebooks:/notebooks
volumes:
  notebooks:
