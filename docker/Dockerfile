# Build from the repository's root: docker compose -f docker/compose.yaml up
# Go stays in the image, because the kernel compiles every cell.
FROM golang:1.26-bookworm

# Debian drops old versions from its archive, so a pin would break the build.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install -y --no-install-recommends python3 python3-venv \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home --uid 1000 lab \
    && install -d -o lab -g lab /notebooks

COPY --chown=lab:lab . /home/lab/source
USER 1000
ENV HOME=/home/lab GOPATH=/home/lab/go
WORKDIR /home/lab/source
RUN go install -buildvcs=false .

WORKDIR /notebooks
RUN /home/lab/go/bin/cvnnlab setup

VOLUME /notebooks
EXPOSE 8888
# It listens on all of the container's addresses; compose.yaml publishes it on loopback only.
CMD ["/home/lab/go/bin/cvnnlab", "-no-browser", "-ip", "0.0.0.0", "-dir", "/notebooks"]
