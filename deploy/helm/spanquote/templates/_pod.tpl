{{/* The server's variables, as a map. The value `env` may replace them. */}}
{{- define "spanquote.variables" -}}
# [::] serves IPv4 and IPv6 alike, whichever of them the cluster has.
SPANQUOTE_LISTEN: "[::]:50051"
SPANQUOTE_ADMIN_LISTEN: "[::]:9090"
{{- if .Values.http.enabled }}
SPANQUOTE_HTTP_LISTEN: "[::]:8080"
{{- end }}
SPANQUOTE_STORE: {{ .Values.store.url | default "/data/store" | quote }}
{{- if .Values.store.instanceCredentials }}
{{- if hasPrefix "az://" .Values.store.url }}
SPANQUOTE_AZURE_MANAGED_IDENTITY: "true"
{{- else }}
SPANQUOTE_S3_INSTANCE_CREDENTIALS: "true"
{{- end }}
{{- end }}
SPANQUOTE_LOG_FORMAT: json
# Calls still arrive just after SIGTERM, until every node has dropped the endpoint.
SPANQUOTE_SHUTDOWN_DELAY: 5s
SPANQUOTE_SHUTDOWN_TIMEOUT: 25s
{{- if .Values.tls.secret }}
SPANQUOTE_TLS_CERT: /etc/spanquote/tls/tls.crt
SPANQUOTE_TLS_KEY: /etc/spanquote/tls/tls.key
{{- end }}
{{- if .Values.tokens.secret }}
SPANQUOTE_READ_TOKEN_FILE: /etc/spanquote/tokens/read
SPANQUOTE_WRITE_TOKEN_FILE: /etc/spanquote/tokens/write
{{- end }}
{{- end }}

{{/* What the server's pod and the test's pod share. It meets the restricted profile. */}}
{{- define "spanquote.podSettings" -}}
automountServiceAccountToken: false
# The Service would add SPANQUOTE_PORT=tcp://... and more, among the server's own variables.
enableServiceLinks: false
securityContext:
  runAsNonRoot: true
  runAsUser: 65532
  runAsGroup: 65532
  fsGroup: 65532
  fsGroupChangePolicy: OnRootMismatch
  seccompProfile:
    type: RuntimeDefault
{{- with .Values.image.pullSecrets }}
imagePullSecrets: {{- toYaml . | nindent 2 }}
{{- end }}
{{- with .Values.nodeSelector }}
nodeSelector: {{- toYaml . | nindent 2 }}
{{- end }}
{{- with .Values.tolerations }}
tolerations: {{- toYaml . | nindent 2 }}
{{- end }}
{{- end }}

{{- define "spanquote.containerSettings" -}}
image: {{ include "spanquote.image" . | quote }}
imagePullPolicy: {{ .Values.image.pullPolicy }}
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities:
    drop: [ALL]
{{- end }}
