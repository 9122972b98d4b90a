{{/* The objects' name, with room for the longest suffix in the 63 characters that a name may have. */}}
{{- define "spanquote.name" -}}
{{- $default := ternary .Release.Name (printf "%s-spanquote" .Release.Name) (contains "spanquote" .Release.Name) -}}
{{- .Values.fullnameOverride | default $default | trunc 47 | trimSuffix "-" -}}
{{- end }}

{{- define "spanquote.image" -}}
{{ .Values.image.repository }}:{{ .Values.image.tag | default .Chart.AppVersion }}
{{- end }}

{{- define "spanquote.selector" -}}
app.kubernetes.io/name: spanquote
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{/* What follows the name in every object's metadata. It ends with the labels, so more may follow. */}}
{{- define "spanquote.metadata" -}}
namespace: {{ .Release.Namespace | quote }}
labels:
  {{- include "spanquote.selector" . | nindent 2 }}
  app.kubernetes.io/managed-by: {{ .Release.Service }}
  helm.sh/chart: {{ printf "%s-%s" .Chart.Name .Chart.Version | replace "+" "_" }}
{{- end }}
