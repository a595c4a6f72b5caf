FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/escompte && /opt/escompte/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim
COPY --from=build /opt/escompte /opt/escompte
RUN useradd --create-home --uid 10001 escompte
USER 10001
WORKDIR /home/escompte
ENV PATH=/opt/escompte/bin:$PATH
CMD ["escompte", "--help"]
