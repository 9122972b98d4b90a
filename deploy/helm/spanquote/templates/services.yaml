{{- $name := include "spanquote.name" . }}
{{- /* One HTTP/2 connection stays with one pod. The headless name resolves to every ready pod, so
that a client can spread its calls. */}}
{{- range $suffix := list "" "-headless" }}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}{{ $suffix }}
  {{- include "spanquote.metadata" $ | nindent 2 }}
spec:
  {{- if $suffix }}
  clusterIP: None
  {{- end }}
  selector: {{- include "spanquote.selector" $ | nindent 4 }}
  ports:
    - name: grpc
      port: 50051
      targetPort: grpc
      appProtocol: {{ if $.Values.tls.secret }}https{{ else }}kubernetes.io/h2c{{ end }}
{{- end }}
{{- if .Values.http.enabled }}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}-http
  {{- include "spanquote.metadata" . | nindent 2 }}
spec:
  selector: {{- include "spanquote.selector" . | nindent 4 }}
  ports:
    - name: http
      port: 8080
      targetPort: http
{{- end }}
