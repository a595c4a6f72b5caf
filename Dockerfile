# docker build --target cpu --tag escompte:cpu .
# docker build --target cuda --tag escompte:cuda .

FROM python:3.11-slim AS build-cpu
WORKDIR /source
COPY . .
RUN python -m venv /opt/escompte && /opt/escompte/bin/pip install --no-cache-dir --constraint constraints.txt .

# CUDA's libraries come as wheels; the host lends its driver.
FROM build-cpu AS build-cuda
RUN /opt/escompte/bin/pip install --no-cache-dir --constraint constraints.txt ".[cuda13]"

FROM python:3.11-slim AS base
RUN useradd --no-log-init --create-home --uid 10001 escompte
USER 10001
WORKDIR /home/escompte
ENV PATH=/opt/escompte/bin:$PATH
EXPOSE 8000
CMD ["escompte", "--help"]

FROM base AS cuda
COPY --from=build-cuda /opt/escompte /opt/escompte
ENV NVIDIA_DRIVER_CAPABILITIES=compute,utility

FROM base AS cpu
COPY --from=build-cpu /opt/escompte /opt/escompte
