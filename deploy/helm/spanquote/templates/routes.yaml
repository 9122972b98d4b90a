{{- $name := include "spanquote.name" . }}
{{- if .Values.grpcRoute.enabled }}
---
apiVersion: gateway.networking.k8s.io/v1
kind: GRPCRoute
metadata:
  name: {{ $name }}
  {{- include "spanquote.metadata" . | nindent 2 }}
spec:
  parentRefs: {{- toYaml .Values.grpcRoute.parentRefs | nindent 4 }}
  {{- with .Values.grpcRoute.hostnames }}
  hostnames: {{- toYaml . | nindent 4 }}
  {{- end }}
  # With no `matches`, health and reflection pass too.
  rules:
    - backendRefs:
        - name: {{ $name }}
          port: 50051
{{- end }}
{{- if .Values.http.route.enabled }}
{{- if not .Values.http.enabled }}
{{- fail "http.route.enabled needs http.enabled" }}
{{- end }}
---
apiVersion: gateway.networking.k8s.io/v1
kind: HTTPRoute
metadata:
  name: {{ $name }}-http
  {{- include "spanquote.metadata" . | nindent 2 }}
spec:
  parentRefs: {{- toYaml .Values.http.route.parentRefs | nindent 4 }}
  {{- with .Values.http.route.hostnames }}
  hostnames: {{- toYaml . | nindent 4 }}
  {{- end }}
  rules:
    - backendRefs:
        - name: {{ $name }}-http
          port: 8080
{{- end }}
