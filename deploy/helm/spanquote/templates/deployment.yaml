{{- $name := include "spanquote.name" . }}
{{- $onBucket := .Values.store.url }}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ $name }}
  {{- include "spanquote.metadata" . | nindent 2 }}
spec:
  {{- if $onBucket }}
  {{- if not .Values.autoscaling.enabled }}
  replicas: {{ .Values.replicas }}
  {{- end }}
  minReadySeconds: 5
  strategy:
    type: RollingUpdate
    rollingUpdate:
      maxUnavailable: 0
      maxSurge: 1
  {{- else }}
  replicas: 1
  # A new pod on another node could not attach the volume while the old one holds it.
  strategy:
    type: Recreate
  {{- end }}
  selector:
    matchLabels: {{- include "spanquote.selector" . | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "spanquote.selector" . | nindent 8 }}
        {{- with .Values.podLabels }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
      {{- with .Values.podAnnotations }}
      annotations: {{- toYaml . | nindent 8 }}
      {{- end }}
    spec:
      serviceAccountName: {{ $name }}
      {{- include "spanquote.podSettings" . | nindent 6 }}
      # Above the shutdown delay plus the shutdown timeout.
      terminationGracePeriodSeconds: {{ .Values.terminationGracePeriodSeconds }}
      {{- with .Values.affinity }}
      affinity: {{- toYaml . | nindent 8 }}
      {{- end }}
      {{- if $onBucket }}
      topologySpreadConstraints:
        {{- range list "kubernetes.io/hostname" "topology.kubernetes.io/zone" }}
        - topologyKey: {{ . }}
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          matchLabelKeys: [pod-template-hash]
          labelSelector:
            matchLabels: {{- include "spanquote.selector" $ | nindent 14 }}
        {{- end }}
      {{- end }}
      containers:
        - name: spanquote
          {{- include "spanquote.containerSettings" . | nindent 10 }}
          args: [serve]
          env:
            {{- $variables := include "spanquote.variables" . | fromYaml }}
            {{- range $variable, $value := mergeOverwrite $variables .Values.env }}
            - name: {{ $variable }}
              {{- /* A number goes through JSON, or 5000000 would be printed as 5e+06. */}}
              value: {{ ternary $value (toJson $value) (kindIs "string" $value) | quote }}
            {{- end }}
          {{- with .Values.store.credentialsSecret }}
          envFrom:
            - secretRef:
                name: {{ . | quote }}
          {{- end }}
          ports:
            - name: grpc
              containerPort: 50051
            - name: admin
              containerPort: 9090
            {{- if .Values.http.enabled }}
            - name: http
              containerPort: 8080
            {{- end }}
          # The kubelet's gRPC probe cannot speak TLS, so all three use the plain admin port.
          # Only readiness waits for the store: a restart would not bring a bucket back.
          startupProbe:
            httpGet:
              path: /livez
              port: admin
            periodSeconds: 1
            failureThreshold: 60
          readinessProbe:
            httpGet:
              path: /readyz
              port: admin
            periodSeconds: 2
            timeoutSeconds: 2
          livenessProbe:
            httpGet:
              path: /livez
              port: admin
            periodSeconds: 10
            timeoutSeconds: 5
          resources: {{- toYaml .Values.resources | nindent 12 }}
          # Secrets are mounted whole, since a subPath mount never sees a renewal.
          volumeMounts:
            {{- if not $onBucket }}
            - name: store
              mountPath: /data
            {{- end }}
            {{- if .Values.http.enabled }}
            - name: tmp
              mountPath: /tmp
            {{- end }}
            {{- if .Values.tls.secret }}
            - name: tls
              mountPath: /etc/spanquote/tls
              readOnly: true
            {{- end }}
            {{- if .Values.tokens.secret }}
            - name: tokens
              mountPath: /etc/spanquote/tokens
              readOnly: true
            {{- end }}
      volumes:
        {{- if not $onBucket }}
        - name: store
          persistentVolumeClaim:
            claimName: {{ .Values.store.volume.existingClaim | default (printf "%s-store" $name) | quote }}
        {{- end }}
        {{- if .Values.http.enabled }}
        # A large workbook is put together in a temporary file.
        - name: tmp
          emptyDir: {}
        {{- end }}
        {{- with .Values.tls.secret }}
        - name: tls
          secret:
            secretName: {{ . | quote }}
        {{- end }}
        {{- with .Values.tokens.secret }}
        - name: tokens
          secret:
            secretName: {{ . | quote }}
        {{- end }}
